"""What a separation method tells the rest of the package about itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..parameters.declaration import Declared
from .segments import SegmentStream, WholeStream

Stream = SegmentStream | WholeStream


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    # From its options, and the rate of any arrays among them. None for those that the C++ half
    # runs.
    stream: Callable[[Any, float], Stream] | None = None
    options: type[Declared] = Declared
    # What a live stream needs, which has no end to wait for.
    live_options: dict[str, Any] = field(default_factory=dict)

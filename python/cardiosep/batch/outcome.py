"""What became of one input."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Outcome:
    """Either `error`, or a finished `folder` with its `summary`."""

    path: Path
    folder: Path | None = None
    summary: dict[str, Any] = field(default_factory=dict)
    resumed: bool = False
    error: str | None = None

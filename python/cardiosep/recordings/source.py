"""What every decoder gives, and the limits on what is accepted."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..common.constants import HIGHEST_RATE, LOWEST_RATE

Samples: TypeAlias = NDArray[np.float32]

BLOCK_FRAMES = 65536
MAX_CHANNELS = 64
MAX_HOURS = 72
SAME_RATE = 0.001

CUT_SHORT = "The file is cut short or damaged; the part that could be read was used."
NEVER_CLOSED = (
    "The recorder never wrote the final length into the file; all that is there was read."
)


class RecordingError(Exception):
    """A recording cannot be read. The text gives the cause."""


class MissingRateError(RecordingError):
    def __init__(self, cause: str = "it does not state its sample rate") -> None:
        super().__init__(f"{cause}: give it with --rate HZ (in Python or GRC, sample_rate)")


@dataclass(frozen=True)
class Request:
    """What the user has said about a file. The `rate` is for one that states none."""

    channel: int | str | None = None
    rate: float | None = None
    pcm_format: str = "s16le"

    def needed_rate(self, cause: str | None = None) -> int:
        if self.rate is None:
            raise MissingRateError(cause) if cause else MissingRateError()
        return round(self.rate)


@dataclass
class Source:
    """An opened file. Each call of `blocks` decodes it anew, as (frames, channels) arrays."""

    sample_rate: int
    channels: int
    blocks: Callable[[], Iterator[Samples]]
    declared_frames: int | None = None
    warnings: list[str] = field(default_factory=list)
    is_guess: bool = False  # nothing in the file says that this signal is a sound

    def __post_init__(self) -> None:
        if not LOWEST_RATE <= self.sample_rate <= HIGHEST_RATE:
            raise RecordingError(
                f"its sample rate, {self.sample_rate} Hz, is outside "
                f"{LOWEST_RATE} to {HIGHEST_RATE} Hz"
            )
        if not 1 <= self.channels <= MAX_CHANNELS:
            raise RecordingError(f"it has {self.channels} channels; the limit is {MAX_CHANNELS}")
        self.check_length(self.declared_frames or 0)

    def check_length(self, frames: int) -> None:
        if frames > MAX_HOURS * 3600 * self.sample_rate:
            raise RecordingError(f"it is longer than the limit of {MAX_HOURS} hours; split it")


def warn_once(warnings: list[str], text: str) -> None:
    if text not in warnings:
        warnings.append(text)

"""A series of numbers in a file that is not made for audio, and what it takes to play it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..native import kernels
from .source import BLOCK_FRAMES, Samples

INTEGER_PEAK = 1 << 15
FAINT_PEAK = 1e-3


@dataclass(frozen=True)
class Column:
    """`read(start, stop)` gives (frames, channels): the columns of a matrix have no names."""

    name: str
    length: int
    read: Callable[[int, int], np.ndarray]
    channels: int = 1
    # What the file says of this column alone. The warnings count only if it is chosen.
    rate: float | None = None
    clock: "Column | None" = None
    unit: str = ""
    warnings: tuple[str, ...] = ()

    def pieces(self) -> Iterator[np.ndarray]:
        for start in range(0, self.length, BLOCK_FRAMES):
            yield self.read(start, min(start + BLOCK_FRAMES, self.length))

    def part(self, name: str, first: int, count: int = 1) -> "Column":
        def read(start: int, stop: int) -> np.ndarray:
            return self.read(start, stop)[:, first : first + count]

        return replace(self, name=name, read=read, channels=count)

    def middle(self, most: int) -> np.ndarray:
        """Up to `most` frames from its middle, where a recorder has settled."""
        start = max(self.length - most, 0) // 2
        return self.read(start, min(start + most, self.length)).astype(float)

    def is_empty(self) -> bool:
        return not any(np.isfinite(piece).any() for piece in self.pieces())


def column_of(name: str, values: np.ndarray) -> Column:
    """Of a vector, or of a matrix with a frame in each row."""
    frames = values if values.ndim == 2 else values[:, None]
    return Column(name, len(frames), lambda start, stop: frames[start:stop], frames.shape[1])


def playable(column: Column) -> tuple[Callable[[], Iterator[Samples]], list[str]]:
    """The column's blocks within ±1, and a warning if that took more than its type's full scale."""
    sample_type = column.read(0, 1).dtype
    if sample_type == np.int16:
        offset, scale, warnings = 0.0, float(INTEGER_PEAK), []
    else:
        offset, scale = _offset_and_scale(column)
        change = f"less {offset:g}, " if offset else ""
        is_changed = (offset, scale) != (0, 1)
        warnings = [
            f"The samples were brought within ±1: {change}divided by {scale:g}."
        ] * is_changed

    def blocks() -> Iterator[Samples]:
        for piece in column.pieces():
            yield ((piece.astype(float) - offset) / scale).astype(np.float32)

    return blocks, warnings


def _offset_and_scale(column: Column) -> tuple[float, float]:
    """A converter's counts lie round mid-scale, and volts may be tiny."""
    low, high, middles = np.inf, -np.inf, []
    for piece in column.pieces():
        if len(values := piece[np.isfinite(piece)].astype(float)):
            low, high = min(low, values.min()), max(high, values.max())
            middles.append(np.sort(values)[len(values) // 2])
    if not low < high or FAINT_PEAK <= max(high, -low) <= kernels.channel_survey.unscaled_peak:
        return 0.0, 1.0
    offset = float(sorted(middles)[len(middles) // 2]) if low >= 0 or high <= 0 else 0.0
    peak = max(high - offset, offset - low)
    return offset, float(2 ** np.clip(np.ceil(np.log2(peak)), -1000, 1023))

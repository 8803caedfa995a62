"""What every live input gives."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

Stats = dict[str, Any]
Break = tuple[int, int, str]  # a gap before a new stretch, and "restart", "outage" or "comeback"


class Piece(NamedTuple):
    """The audio since the last piece. None comes until `stats` has a "sample_rate"."""

    samples: np.ndarray
    gaps: list[tuple[int, int]]  # start and length, from the start of the stream
    stats: Stats  # those of a "packets" message
    waiting: int  # the samples that did not fit
    fits_16_bits: bool
    breaks: Sequence[Break] = ()


class Input(Protocol):
    name: str
    counts_loss: bool  # only numbered packets show what is missing
    ended: str | None  # why it has ended by itself, as when it is unplugged

    def take(self, most: int) -> Piece:
        """At most that many samples, without waiting."""

    def finish(self) -> None:
        """Take nothing more in. What has come can still be taken."""

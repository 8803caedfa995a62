"""Keeps a text file's numbers in a temporary file, so that its length costs no memory."""

import os
import tempfile
import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..columns import Column
from ..source import RecordingError

BATCH_ROWS = 16384
MOST_JUNK = 0.05
NEIGHBOURS = 64


class Spool:
    """Tables of doubles, one after another in a file that has no name."""

    def __init__(self) -> None:
        self._file, self._start, self._end = tempfile.TemporaryFile(), 0, 0  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, values: np.ndarray) -> None:
        self._write(self._end, values)
        self._end += 8 * values.size

    def end_table(self, width: int) -> Column:
        """All that was appended since the last table."""
        origin, row_bytes = self._start, 8 * width
        length, self._start = (self._end - origin) // row_bytes, self._end

        def read(start: int, stop: int) -> np.ndarray:
            size, at = row_bytes * (stop - start), origin + row_bytes * start
            return np.frombuffer(os.pread(self._file.fileno(), size, at)).reshape(-1, width)

        if length >= NEIGHBOURS:
            self._write(origin, _mended_first(read(0, NEIGHBOURS)))
            last = _mended_first(read(length - NEIGHBOURS, length)[::-1])
            self._write(self._end - row_bytes, last)
        return Column("", length, read, width)

    def table(self, rows: Iterable[Sequence[float]], width: int) -> Column:
        rows = iter(rows)
        while batch := list(islice(rows, BATCH_ROWS)):
            self.append(np.array(batch))
        return self.end_table(width)

    def _write(self, at: int, values: np.ndarray) -> None:
        self._file.seek(at)
        self._file.write(values.astype(float).tobytes())
        self._file.flush()


def _mended_first(rows: np.ndarray) -> np.ndarray:
    """A line that was cut reads as a wild number, which would sound as a click."""
    with np.errstate(all="ignore"):
        is_wild = np.abs(rows[0] - rows[1]) > 8 * np.abs(np.diff(rows[1:], axis=0)).max(axis=0)
    return np.where(is_wild, rows[1], rows[0])


@dataclass
class Junk:
    """Counts other lines between the rows. Those after the last are a cut line or a footer."""

    count: int = 0
    first: int = 0
    _waiting: int = 0

    def add(self, line_number: int) -> None:
        self.first = self.first or line_number
        self._waiting += 1

    def row_follows(self) -> None:
        self.count, self._waiting = self.count + self._waiting, 0

    def verdict(self, rows: int) -> list[str]:
        """Warnings, or a refusal. A footer too long to be one may be audio in another layout."""
        most = MOST_JUNK * rows + 20
        if self.count > most:
            raise RecordingError(
                f"{self.count} of its lines are no rows of its table, the first being line "
                f"{self.first}"
            )
        warnings = [
            f"Lines among the samples that hold none were left out: {self.count}, from line "
            f"{self.first} on."
        ] * bool(self.count)
        if self._waiting > most:
            warnings.append(
                f"The last {self._waiting} lines do not fit the table and were left out."
            )
        return warnings

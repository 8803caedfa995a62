"""Rows under a header that says what their columns are, so that any cell may be empty."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..columns import Column
from ..source import MAX_CHANNELS, RecordingError
from .numbers import PADDING
from .spool import Junk

NumberedLine = tuple[int, str]
JUDGED_ROWS = 4096


def number_in(cell: str) -> float:
    """With a point or a comma for decimals. It is NaN if there is none."""
    try:
        return float(cell)
    except ValueError:
        try:
            return float(cell.strip(PADDING).replace(",", "."))
        except ValueError:
            return math.nan


def cells_of(line: str, separator: str) -> list[str]:
    """Without a comment. Spaces divide a row that lacks its separator."""
    line = line.partition("#")[0].rstrip("\r\n")
    return line.split(separator) if separator in line else line.split()


def check_channel_count(count: int) -> None:
    if not 1 <= count <= MAX_CHANNELS:
        raise RecordingError(f"its header lists {count} channels; the limit is {MAX_CHANNELS}")


def rows_of(
    lines: Iterable[NumberedLine], separator: str, places: list[int], junk: Junk
) -> Iterator[list[float]]:
    """The numbers at `places`. A row of empty cells still takes up a sample's time."""
    width = max(places) + 1
    for number, line in lines:
        if not (cells := cells_of(line, separator)):
            continue
        if len(cells) < width:
            if not line.endswith("\n"):  # cut
                continue
            cells += [""] * width
        row = [number_in(cells[place]) for place in places]
        if all(map(math.isnan, row)) and any(
            cell.strip(PADDING).lower() not in ("", "nan") for cell in cells
        ):
            junk.add(number)
            continue
        junk.row_follows()
        yield row


def at_own_rate(column: Column) -> Column:
    """A slower channel may have a sample only in every so many rows."""
    known = np.flatnonzero(np.isfinite(column.read(0, min(column.length, JUDGED_ROWS))))
    steps = np.unique(np.diff(known))
    if len(known) < 8 or len(steps) > 1 or steps[0] == 1 or not column.rate:
        return column
    first, step = int(known[0]), int(steps[0])

    def read(start: int, stop: int) -> np.ndarray:
        pieces: list[np.ndarray] = [np.zeros((0, 1))]
        for at in range(start, stop, JUDGED_ROWS):
            last = min(at + JUDGED_ROWS, stop) - 1
            pieces.append(column.read(first + at * step, first + last * step + 1)[::step].copy())
        return np.concatenate(pieces)

    length = -((first - column.length) // step)
    return replace(column, length=length, read=read, rate=column.rate / step, clock=None)

"""Reads a text file once, into a temporary file of numbers, so that its length costs no memory."""

import os
import re
import tempfile
import weakref
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..columns import Column
from ..named_signals import FEWEST_SAMPLES, Contents
from ..source import RecordingError
from .layout import Layout, find_layout, is_blank, split
from .lines import LONGEST_LINE, lines_of

SAMPLED_LINES = 4000
BATCH_ROWS = 16384
MOST_JUNK = 0.05
NEIGHBOURS = 64
ROW_SEPARATOR = re.compile(r"[;\t]|,(?=\s)|(?<!,)\s+")


class _Spool:
    """Rows of doubles in a file that has no name."""

    def __init__(self, width: int) -> None:
        self._file, self._width, self.rows = tempfile.TemporaryFile(), width, 0  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def write(self, start: int, rows: np.ndarray) -> None:
        self._file.seek(8 * self._width * start)
        self._file.write(rows.astype(float).tobytes())
        self._file.flush()
        self.rows = max(self.rows, start + len(rows))

    def read(self, start: int, stop: int) -> np.ndarray:
        data = os.pread(
            self._file.fileno(), 8 * self._width * (stop - start), 8 * self._width * start
        )
        return np.frombuffer(data).reshape(-1, self._width)


def read_text(path: Path) -> Contents:
    lines = _row_as_column(lines_of(path))
    sample = list(islice(lines, SAMPLED_LINES))
    layout = find_layout(sample)
    spool, skipped = _Spool(len(layout.parsers)), [0, 0]
    rows = _rows(chain(sample[layout.first_row :], lines), layout, skipped)
    while batch := list(islice(rows, BATCH_ROWS)):
        spool.write(spool.rows, np.array(batch))
    junk, first_junk = skipped
    if junk > MOST_JUNK * spool.rows + 20:
        raise RecordingError(
            f"{junk} of its lines are no rows of its table, the first being line {first_junk}"
        )
    contents = Contents(numbers=layout.stated_rates)
    if junk:
        contents.warnings.append(
            f"Lines among the samples that hold none were left out: {junk}, from line "
            f"{first_junk} on."
        )
    if spool.rows >= FEWEST_SAMPLES:
        _mend_cut_ends(spool)
        table = Column("", spool.rows, spool.read, len(layout.names))
        is_named = any(layout.names)
        contents.columns = (
            [table.part(name, index) for index, name in enumerate(layout.names)]
            if is_named
            else [table]
        )
    return contents


def _row_as_column(lines: Iterator[str]) -> Iterator[str]:
    """MATLAB writes a row vector as one long line."""
    start = list(islice(lines, 3))
    if not any(len(line) == LONGEST_LINE for line in start):
        yield from chain(start, lines)
        return
    rest, has_ended = "", False
    for piece in chain(start, lines):
        if has_ended and not is_blank(piece):
            raise RecordingError("it has several very long lines; save the signals as columns")
        if len(piece) < LONGEST_LINE and not rest:
            yield piece
            continue
        text = rest + piece
        *cells, rest = ROW_SEPARATOR.split(
            text if ";" in text or "\t" in text else text.replace(",", ", ")
        )
        if len(rest) > LONGEST_LINE:
            raise RecordingError("it is not a table of numbers")
        has_ended = piece.endswith("\n")
        yield from cells
        rest = rest or " " * (not has_ended)
    yield rest


def _rows(lines: Iterator[str], layout: Layout, skipped: list[int]) -> Iterator[list[float]]:
    """`skipped` gets the count of other lines between the rows, and the first one's number."""
    parsers, separator, waiting = list(layout.parsers.items()), layout.separator, 0
    for number, line in enumerate(lines, layout.first_row + 1):
        if is_blank(line):
            continue
        cells = split(line, separator)
        try:
            row = [parse(cells[place]) for place, parse in parsers]
        except (ValueError, IndexError):
            waiting += 1
            continue
        if waiting:  # those after the last row are a cut line or a footer, and do no harm
            skipped[:] = skipped[0] + waiting, skipped[1] or number - waiting
            waiting = 0
        yield row


def _mend_cut_ends(spool: _Spool) -> None:
    """A line that was cut reads as a wild number, which would sound as a click."""
    for end, near in (
        (0, spool.read(0, NEIGHBOURS)),
        (spool.rows - 1, spool.read(spool.rows - NEIGHBOURS, spool.rows)[::-1]),
    ):
        with np.errstate(all="ignore"):
            is_wild = np.abs(near[0] - near[1]) > 8 * np.abs(np.diff(near[1:], axis=0)).max(axis=0)
        spool.write(end, np.where(is_wild, near[1], near[0])[None])

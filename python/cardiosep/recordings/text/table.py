"""A table of numbers, with or without a header, in no particular program's layout."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from ..decibels import IN_DECIBELS
from ..named_signals import FEWEST_SAMPLES, Contents
from ..source import RecordingError
from .layout import Layout, find_layout, is_blank, split
from .lines import LONGEST_LINE
from .spool import Junk, Spool

SAMPLED_LINES = 4000
ROW_SEPARATOR = re.compile(r"[;\t]|,(?=\s)|(?<!,)\s+")


def read_table(lines: Iterator[str]) -> Contents:
    lines = _row_as_column(lines)
    sample = list(islice(lines, SAMPLED_LINES))
    layout, junk = find_layout(sample), Junk()
    _check_title("".join(sample[: layout.first_row]))
    rows = _rows(chain(sample[layout.first_row :], lines), layout, junk)
    table = Spool().table(rows, len(layout.parsers))
    contents = Contents(numbers=layout.stated_rates, warnings=junk.verdict(table.length))
    if table.length >= FEWEST_SAMPLES:
        is_named = any(layout.names)
        contents.columns = (
            [table.part(name, index) for index, name in enumerate(layout.names)]
            if is_named
            else [table]
        )
    return contents


def _check_title(title: str) -> None:
    """Audacity can export samples in ways that only look like a waveform."""
    if re.search(r"\bdB scale", title):
        raise RecordingError(IN_DECIBELS)
    if "2 channels (stereo)" in title and re.search(r"alternate lines|Right channel\.", title):
        raise RecordingError("its two channels share a column; export them on the same line")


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


def _rows(lines: Iterator[str], layout: Layout, junk: Junk) -> Iterator[list[float]]:
    parsers, separator = list(layout.parsers.items()), layout.separator
    for number, line in enumerate(lines, layout.first_row + 1):
        if is_blank(line):
            continue
        cells = split(line, separator)
        try:
            row = [parse(cells[place]) for place, parse in parsers]
        except (ValueError, IndexError):
            junk.add(number)
            continue
        junk.row_follows()
        yield row

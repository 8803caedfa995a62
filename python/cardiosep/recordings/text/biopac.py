"""The text export of BIOPAC's AcqKnowledge and Student Lab.

Its header gives the interval, the number of channels, and a line each for a channel's name and
its unit. A row of headings, `sec CH1 CH2`, and a row of sample counts may follow.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from ..columns import Column
from ..named_signals import FEWEST_SAMPLES, Contents
from ..source import BLOCK_FRAMES, CUT_SHORT, RecordingError
from ..stated_rates import from_interval, seconds_in
from .lab_rows import at_own_rate, cells_of, check_channel_count, number_in, rows_of
from .layout import is_blank
from .numbers import PADDING
from .spool import Junk, Spool

INTERVAL = re.compile(
    r'[\s"]*(\d[\d.,]*(?:e[-+]?\d+)?) ?(?:(\w+)/sample|(k?hz|samples/s\w*))', re.IGNORECASE
)
CHANNEL_COUNT = re.compile(r'[\s"]*(\d{1,9}) channels?[\s",;]*', re.IGNORECASE)
HEADING = re.compile(r"\bCH ?\d+\b", re.IGNORECASE)
SAMPLE_COUNT = re.compile(r"(\d{1,12})(?: samples)?")
MOST_TITLE_LINES = 16
JUDGED_ROWS = 200


def is_biopac(start: list[str]) -> bool:
    return _find_header(start) is not None


def _find_header(start: list[str]) -> tuple[float | None, int, int] | None:
    """The rate, the number of channels, and the line that gives that number."""
    interval = None
    for place, line in enumerate(start[:MOST_TITLE_LINES]):
        if interval and (count := CHANNEL_COUNT.fullmatch(line)):
            rate = from_interval(number_in(interval[1]), interval[2] or interval[3])
            return rate, int(count[1]), place
        interval = INTERVAL.match(line) or interval
    return None


def read_biopac(lines: Iterator[str]) -> Contents:
    start = list(islice(lines, MOST_TITLE_LINES))
    rate, count, place = _find_header(start) or (None, 0, 0)
    check_channel_count(count)
    numbered = islice(enumerate(chain(start, lines), 1), place + 1, None)
    described = [line.strip(' \t\n",;') for _, line in islice(numbered, 2 * count)]
    first = [each for each in islice(numbered, JUDGED_ROWS) if not is_blank(each[1])]
    if len(first) < 4:
        raise RecordingError("it is cut short: its BIOPAC header has no samples under it")
    heading = first.pop(0)[1] if HEADING.search(first[0][1]) else ""
    separator = _separator(heading or first[1][1], count)
    rows = [[cell.strip(PADDING) for cell in cells_of(line, separator)] for _, line in first]
    if heading:
        time_name = "".join(cells_of(heading, separator)[:1]).strip(PADDING)
        has_times = not HEADING.search(time_name)
    else:
        time_name, has_times = "time", any(any(row[count:]) for row in rows)
    stated_length = _stated_length(rows, has_times)
    places, junk = list(range(has_times + count)), Junk()
    samples = chain(first[bool(stated_length) :], numbered)
    table = Spool().table(rows_of(samples, separator, places, junk), len(places))
    clock = table.part(time_name, 0) if has_times and seconds_in(time_name) else None
    table = replace(table, rate=rate, clock=clock)
    columns = [
        _without_padding(at_own_rate(replace(table.part(name, has_times + index), unit=unit)))
        for index, (name, unit) in enumerate(zip(described[::2], described[1::2], strict=True))
    ]
    cut = [CUT_SHORT] * (table.length < stated_length - 1)
    return Contents(columns, warnings=junk.verdict(table.length) + cut)


def _separator(line: str, channels: int) -> str:
    is_one_number = channels == 1 and re.fullmatch(r"-?\d+,\d+\s*", line)
    marks = "\t;" if is_one_number or re.search(r"\d,\d+ +-?\d", line) else "\t;,"
    return next((mark for mark in marks if mark in line), "\t")


def _stated_length(rows: list[list[str]], has_times: bool) -> int:
    """The largest of the sample counts, or 0 if the first row is one of samples."""
    counts = [SAMPLE_COUNT.fullmatch(cell) for cell in rows[0] if cell]
    if not counts or not all(counts):
        return 0
    largest = max(int(count[1]) for count in counts if count)
    if has_times and not rows[0][0]:
        return largest
    are_whole = all(re.fullmatch(r"-?\d*", cell) for row in rows for cell in row[has_times:])
    return largest if largest >= FEWEST_SAMPLES and not are_whole else 0


def _without_padding(column: Column) -> Column:
    """A slower channel may end early instead. Its rate is the fastest one over a power of two."""
    length = 0
    for index, piece in enumerate(column.pieces()):
        if len(known := np.flatnonzero(np.isfinite(piece))):
            length = index * BLOCK_FRAMES + int(known[-1]) + 1
    divider = 1 << round(np.log2(column.length / length)) if length else 1
    if divider > 1 and column.rate and abs(column.length / divider - length) <= 1:
        return replace(column, length=length, rate=column.rate / divider, clock=None)
    return replace(column, length=length)

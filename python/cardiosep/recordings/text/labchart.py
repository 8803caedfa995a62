"""LabChart's text export: for each block, lines such as `Interval=`, and then its rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby, islice

import numpy as np

from ..columns import Column
from ..named_signals import Contents
from ..source import RecordingError
from ..stated_rates import from_interval
from ..takes import joined_by_name
from .lab_rows import NumberedLine, at_own_rate, cells_of, check_channel_count, number_in, rows_of
from .layout import is_blank
from .numbers import PADDING
from .spool import Junk, Spool

HEADER_LINE = re.compile(r'\s*"?([A-Za-z]{2,32})="?([\t,;]?)(.*)')
LEADING_KEYS = ("Interval", "ExcelDateTime", "ChannelTitle")
QUANTITY = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)")
DATE_OR_CLOCK = re.compile(r"\d[-/:]\d|\d\.\d+\.\d")
JUDGED_ROWS = 200
MOST_BLOCKS = 10_000


def is_labchart(start: list[str]) -> bool:
    found = (HEADER_LINE.match(line) for line in start[:16])
    keys = {each[1] for each in found if each and (each[2] or each[1] != "Interval")}
    return not keys.isdisjoint(LEADING_KEYS)


def read_labchart(lines: Iterator[str]) -> Contents:
    spool, junk, rows = Spool(), Junk(), 0
    blocks: list[list[Column]] = []
    header: dict[str, list[str]] = {}  # what a later block leaves unsaid stays as it was
    separator = "\t"
    numbered = (each for each in enumerate(lines, 1) if each[1] != "\n")
    for is_header, group in groupby(numbered, lambda each: _is_header_line(each[1])):
        if is_header:
            for found in filter(None, (HEADER_LINE.match(line) for _, line in group)):
                separator = found[2] or separator
                if len(header) < 100:
                    header[found[1]] = [cell.strip(PADDING) for cell in found[3].split(separator)]
        elif header and (block := _block(group, header, separator, spool, junk)):
            blocks.append(block)
            rows += max(column.length for column in block)
            if len(blocks) > MOST_BLOCKS:
                raise RecordingError(f"it has over {MOST_BLOCKS} blocks; export fewer")
    return Contents(joined_by_name(blocks), warnings=junk.verdict(rows))


def _is_header_line(line: str) -> bool:
    return "=" in line and bool(HEADER_LINE.match(line))


def _block(
    lines: Iterator[NumberedLine],
    header: dict[str, list[str]],
    separator: str,
    spool: Spool,
    junk: Junk,
) -> list[Column]:
    start = list(islice(lines, JUDGED_ROWS))
    rows = [cells_of(line, separator) for _, line in start if not is_blank(line)]
    if not (rows := [row for row in rows if row]):
        return []
    interval = QUANTITY.fullmatch(" ".join(header.get("Interval", [])).strip())
    rate = from_interval(number_in(interval[1]), interval[2] or "s") if interval else None
    titles = _without_empty_end(header.get("ChannelTitle", []))
    filled = max(len(_without_empty_end(row)) for row in rows)
    leading = _leading_columns(rows, rate, max(map(len, rows)) - max(len(titles), 1))
    leading = max(leading, min(filled - len(titles), 1) if titles else 0)
    titles = titles or [""] * (filled - leading)
    check_channel_count(len(titles))
    has_times = leading > 0 and not DATE_OR_CLOCK.search(rows[0][min(leading, len(rows[0])) - 1])
    places = list(range(leading - has_times, leading + len(titles)))
    table = spool.table(rows_of(chain(start, lines), separator, places, junk), len(places))
    table = replace(table, rate=rate, clock=table.part("time", 0) if has_times else None)
    return [
        at_own_rate(replace(table.part(title, has_times + index), unit=_unit(header, index)))
        for index, title in enumerate(titles)
    ]


def _without_empty_end(cells: list[str]) -> list[str]:
    return cells[: max((count for count, cell in enumerate(cells, 1) if cell.strip()), default=0)]


def _leading_columns(rows: list[list[str]], rate: float | None, most: int) -> int:
    """How many hold a date or a time. They have no titles."""
    for place in range(most):
        cells = [row[place] for row in rows if place < len(row)]
        if not DATE_OR_CLOCK.search(cells[0]) and not _are_times(cells, rate):
            return place
    return max(most, 0)


def _are_times(cells: list[str], rate: float | None) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff([number_in(cell) for cell in cells])
    if not len(steps) or not (steps >= 0).all() or not 0 < steps.max() < np.inf:
        return False
    return bool(abs(steps.mean() * rate - 1) < 0.1 if rate else steps.max() < 1.1 * steps.min())


def _unit(header: dict[str, list[str]], index: int) -> str:
    """A calibrated channel names its unit; another has it after its range."""
    named, in_range = (
        "".join(header.get(key, [])[index : index + 1]) for key in ("UnitName", "Range")
    )
    quantity = QUANTITY.fullmatch(in_range)
    return named.strip("*") or (quantity[2] if quantity else "")

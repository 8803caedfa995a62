"""Logs in which each value bears its name: Teleplot's `>name:value` and `>name:ms:value`."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..columns import Column
from ..named_signals import FEWEST_SAMPLES, Contents
from .layout import MONITOR_STAMP
from .lines import whole_lines
from .spool import BATCH_ROWS, Junk, Spool

NUMBER = r"(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|nan|-?inf)"
POINT = rf"(?:{NUMBER}:)?{NUMBER}"
NAME = r"[^\W\d][^:=|,;>\t]{0,63}"
# A unit follows a section sign, which is unreadable in a log of another encoding.
SERIES = re.compile(
    rf"({NAME})[:=] ?({POINT}(?:;{POINT})*);?(?:[§\ufffd]([^|,]*))?(?:\|([\w,]*))?\s*"
)
NOT_SERIES_FLAGS = {"xy", "t"}
MOST_NAMES = 200
MOST_TAKING_TURNS = 7  # more are the numbered samples of one buffer
LEAST_SHARE = 0.3


class _Variable:
    def __init__(self, unit: str) -> None:
        self.unit, self.count, self.timed = unit, 0, 0
        self._pending, self._spool = array("d"), Spool()

    def add(self, points: str) -> None:
        for point in points.split(";"):
            time, _, value = point.rpartition(":")
            self._pending.extend((float(time) if time else math.nan, float(value)))
            self.count, self.timed = self.count + 1, self.timed + bool(time)
        if len(self._pending) >= BATCH_ROWS:
            self._flush()

    def column(self, name: str) -> Column:
        self._flush()
        table = self._spool.end_table(2)
        clock = table.part("time (ms)", 0) if 2 * self.timed > self.count else None
        return replace(table.part(name, 1), clock=clock, unit=self.unit)

    def _flush(self) -> None:
        self._spool.append(np.array(self._pending))
        self._pending = array("d")


def _series_in(line: str) -> list[re.Match[str]]:
    """Some plotters take several on a line, with commas between them."""
    line = (MONITOR_STAMP.sub("", line, 1) if " -> " in line else line).strip(" \0").lstrip(">")
    if whole := SERIES.fullmatch(line):
        return [whole]
    cells = [cell.strip(" >") for cell in re.split(r"[,\t>]|(?<=\d) ", line) if cell.strip()]
    found = [series for cell in cells if (series := SERIES.fullmatch(cell))]
    return found if len(found) == len(cells) else []


def is_teleplot(start: list[str]) -> bool:
    """Also with no `>`, where lines of different names take turns or bear times."""
    body = [line for line in start[len(start) // 2 :] if line.strip()]
    # Only the first piece of a long line has a name.
    body = [line for before, line in pairwise(["\n", *body]) if before.endswith("\n")]
    parsed = [(line, found) for line in body if (found := _series_in(line))]
    if len(parsed) <= LEAST_SHARE * len(body):
        return False
    marked = sum(
        MONITOR_STAMP.sub("", line).lstrip().startswith(">") or ":" in found[0][2]
        for line, found in parsed
    )
    names = Counter(found[0][1] for _, found in parsed)
    regulars = sum(count > 2 for count in names.values())
    take_turns = 1 < regulars <= MOST_TAKING_TURNS and len(parsed) > 0.8 * len(body)
    return 2 * marked > len(parsed) or take_turns


def read_teleplot(lines: Iterator[str]) -> Contents:
    variables: dict[str, _Variable] = {}
    junk = Junk()
    for number, line in enumerate(whole_lines(lines), 1):
        if not (found := _series_in(line)):
            # Other lines are messages, unless they start as a known variable's do.
            if line.lstrip(">").partition(":")[0] in variables:
                junk.add(number)
            continue
        junk.row_follows()
        for name, points, unit, flags in (series.groups("") for series in found):
            if flags and not NOT_SERIES_FLAGS.isdisjoint(flags.split(",")):
                continue
            if name not in variables and len(variables) < MOST_NAMES:
                variables[name] = _Variable(unit.strip())
            if name in variables:
                variables[name].add(points)
            else:
                junk.add(number)
    columns = [
        variable.column(name.strip())
        for name, variable in variables.items()
        if variable.count >= FEWEST_SAMPLES
    ]
    return Contents(columns, warnings=junk.verdict(sum(each.length for each in columns)))

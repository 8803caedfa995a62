"""The table that ends a batch."""

from collections.abc import Sequence

from ..common.text import printable
from ..engine.readings import LEAD, Reading, formatted, found_in, notices_of
from .outcome import Outcome


def table(outcomes: Sequence[Outcome]) -> str:
    summaries = [outcome.summary for outcome in outcomes]
    readings = found_in(*summaries)
    headings = ("Recording", "Seconds", *(reading.heading for reading in readings), "Result")
    rows = [headings, *(_row(outcome, readings) for outcome in outcomes)]
    widths = [max(len(row[column]) for row in rows) for column in range(len(headings))]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), result])
        for name, *figures, result in rows
    ]
    given = [reading for reading in readings if any(each.get(reading.figure) for each in summaries)]
    return "\n".join([*lines, *notices_of(given)])


def _row(outcome: Outcome, readings: list[Reading]) -> tuple[str, ...]:
    summary = outcome.summary
    keys = ("duration_s", *(reading.figure for reading in readings))
    figures = [formatted(summary.get(key), 1, "-") for key in keys]
    result = "failed" if outcome.error else printable(outcome.folder or "done")
    for reading in (LEAD, *(each for each in readings if each.is_on_request)):
        if reason := reading.reason_in(summary):
            result += f"  ({reading.lack.lower()}: {reason})"
    return printable(outcome.path), *figures, result

"""The table that ends a batch."""

from collections.abc import Sequence

from ..common.text import printable
from ..engine.readings import EACH_SECOND, LEAD, formatted
from .outcome import Outcome

HEADINGS = ("Recording", "Seconds", *(reading.heading for reading in EACH_SECOND), "Result")


def table(outcomes: Sequence[Outcome]) -> str:
    rows = [HEADINGS, *map(_row, outcomes)]
    widths = [max(len(row[column]) for row in rows) for column in range(len(HEADINGS))]
    return "\n".join(
        "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), result])
        for name, *figures, result in rows
    )


def _row(outcome: Outcome) -> tuple[str, ...]:
    summary = outcome.summary
    keys = ("duration_s", *(reading.figure for reading in EACH_SECOND))
    figures = [formatted(summary.get(key), 1, "-") for key in keys]
    result = "failed" if outcome.error else printable(outcome.folder or "done")
    if reason := LEAD.reason_in(summary):
        result += f"  (no {LEAD.label.lower()}: {reason})"
    return printable(outcome.path), *figures, result

"""The table that ends a batch."""

from collections.abc import Sequence

from ..common.text import printable
from .outcome import Outcome

HEADINGS = ("Recording", "Seconds", "Heart/min", "Breaths/min", "Result")


def table(outcomes: Sequence[Outcome]) -> str:
    rows = [HEADINGS, *map(_row, outcomes)]
    widths = [max(len(row[column]) for row in rows) for column in range(len(HEADINGS))]
    return "\n".join(
        "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), result])
        for name, *figures, result in rows
    )


def _row(outcome: Outcome) -> tuple[str, ...]:
    summary = outcome.summary
    keys = ("duration_s", "heart_rate_bpm", "breathing_rate_bpm")
    figures = ["-" if summary.get(key) is None else f"{summary[key]:.1f}" for key in keys]
    result = "failed" if outcome.error else printable(outcome.folder)
    if reason := summary.get("heart_rate_reason"):
        result += f"  (no heart rate: {reason})"
    return printable(outcome.path), *figures, result

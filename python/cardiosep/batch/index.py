"""index.csv: a row for every result in the output folder, and for this run's failures."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..common.text import printable
from ..common.whole_files import own_file, write_whole
from .origin import read_origin, read_summary
from .outcome import Outcome

INDEX_FILE = "index.csv"
FIGURES = ("duration_s", "heart_rate_bpm", "breathing_rate_bpm")
COLUMNS = ("file", "status", *FIGURES, "method", "notes", "folder", "path")
# Without the byte-order mark, Excel garbles accents.
ENCODING = "utf-8-sig"


def all_outcomes(out: Path, failures: Sequence[Outcome]) -> list[Outcome]:
    outcomes = {outcome.path: outcome for outcome in _stored(out)}
    for failure in failures:
        path = Path(os.path.realpath(failure.path))
        outcomes[path] = replace(failure, path=path)
    return [outcomes[path] for path in sorted(outcomes)]


def write_index(out: Path, failures: Sequence[Outcome]) -> Path:
    header = ",".join(COLUMNS) + "\r\n"
    text = io.StringIO()
    # Quoted text stays one cell even where a spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(_row(each.path, each) for each in all_outcomes(out, failures))
    index = own_file(out / INDEX_FILE, header.encode(ENCODING))
    write_whole(index, (header + text.getvalue()).encode(ENCODING))
    return index


def notes_of(outcome: Outcome) -> list[str]:
    """The error; or why a rate is missing, and the warnings."""
    if outcome.error:
        return [outcome.error]
    reasons = {name: outcome.summary.get(f"{name}_rate_reason") for name in ("heart", "breathing")}
    missing = [f"No {name} rate: {reason}." for name, reason in reasons.items() if reason]
    return [*missing, *outcome.summary.get("warnings", [])]


def _stored(out: Path) -> Iterator[Outcome]:
    for folder in sorted(out.iterdir()):
        if (origin := read_origin(folder)) and (summary := read_summary(folder)):
            yield Outcome(Path(origin.path), folder, summary)


def _row(path: Path, outcome: Outcome) -> list[object]:
    return [
        _as_text(path.name),
        "failed" if outcome.error else "done",
        *(outcome.summary.get(name) for name in FIGURES),
        outcome.summary.get("method"),
        _as_text(" ".join(notes_of(outcome))),
        outcome.folder and _as_text(f"./{outcome.folder.name}"),
        _as_text(str(path)),
    ]


def _as_text(cell: str) -> str:
    """An apostrophe goes before what a spreadsheet would take for a formula, number or date."""
    cell = printable(cell)
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    is_number = cell[:1].isdigit() and not cell.strip("0123456789.,:-+eE% ")
    return f"'{cell}" if is_formula or is_number else cell

"""index.csv: a row for every result in the output folder, and for this run's failures."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..common.text import printable
from ..common.whole_files import own_file, write_whole
from ..engine.readings import EACH_SECOND
from .origin import read_origin, read_summary
from .outcome import Outcome

INDEX_FILE = "index.csv"
RELEASED_COLUMNS = (
    *("file", "status", "duration_s", "heart_rate_bpm", "breathing_rate_bpm"),
    *("method", "notes", "folder", "path"),
)
COLUMNS = tuple(dict.fromkeys([*RELEASED_COLUMNS, *(reading.figure for reading in EACH_SECOND)]))
# Without the byte-order mark, Excel garbles accents.
ENCODING = "utf-8-sig"


def all_outcomes(out: Path, failures: Sequence[Outcome]) -> list[Outcome]:
    outcomes = {outcome.path: outcome for outcome in _stored(out)}
    for failure in failures:
        path = Path(os.path.realpath(failure.path))
        outcomes[path] = replace(failure, path=path)
    return [outcomes[path] for path in sorted(outcomes)]


def write_index(out: Path, failures: Sequence[Outcome]) -> Path:
    # An index from before a reading was added is ours too.
    counts = range(len(RELEASED_COLUMNS), len(COLUMNS) + 1)
    headers = [",".join(COLUMNS[:count]) + "\r\n" for count in counts]
    text = io.StringIO()
    # Quoted text stays one cell even where a spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(_row(each.path, each) for each in all_outcomes(out, failures))
    index = own_file(out / INDEX_FILE, *(header.encode(ENCODING) for header in headers))
    write_whole(index, (headers[-1] + text.getvalue()).encode(ENCODING))
    return index


def notes_of(outcome: Outcome) -> list[str]:
    """The error; or why a rate is missing, and the warnings."""
    if outcome.error:
        return [outcome.error]
    missing = [
        f"No {reading.label.lower()}: {reason}."
        for reading in EACH_SECOND
        if (reason := reading.reason_in(outcome.summary))
    ]
    return [*missing, *outcome.summary.get("warnings", [])]


def _stored(out: Path) -> Iterator[Outcome]:
    for folder in sorted(out.iterdir()):
        if (origin := read_origin(folder)) and (summary := read_summary(folder)):
            yield Outcome(Path(origin.path), folder, summary)


def _row(path: Path, outcome: Outcome) -> list[object]:
    cells = outcome.summary | {
        "file": _as_text(path.name),
        "status": "failed" if outcome.error else "done",
        "notes": _as_text(" ".join(notes_of(outcome))),
        "folder": outcome.folder and _as_text(f"./{outcome.folder.name}"),
        "path": _as_text(str(path)),
    }
    return [cells.get(column) for column in COLUMNS]


def _as_text(cell: str) -> str:
    """An apostrophe goes before what a spreadsheet would take for a formula, number or date."""
    cell = printable(cell)
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    is_number = cell[:1].isdigit() and not cell.strip("0123456789.,:-+eE% ")
    return f"'{cell}" if is_formula or is_number else cell

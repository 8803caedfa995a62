"""index.csv: a row for every result in the output folder, and for this run's failures."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..common.text import printable
from ..common.whole_files import own_file, write_whole
from ..engine.readings import EACH_SECOND, Reading, asked_for, found_in
from .origin import read_origin, read_summary
from .outcome import Outcome

INDEX_FILE = "index.csv"
RELEASED_COLUMNS = (
    *("file", "status", "duration_s", "heart_rate_bpm", "breathing_rate_bpm"),
    *("method", "notes", "folder", "path"),
)
# Without the byte-order mark, Excel garbles accents.
ENCODING = "utf-8-sig"
OVERVIEW_START = b"<!doctype html>\n<!-- gr-cardiosep: the reports of this folder -->"


def columns_for(readings: list[Reading]) -> tuple[str, ...]:
    columns = list(RELEASED_COLUMNS)
    for reading in readings:
        columns += [reading.figure, *(heading for *_, heading in reading.details)]
        columns += [f"{reading.kind}_notice"] * bool(reading.is_on_request and reading.notice)
    return tuple(dict.fromkeys(columns))


COLUMNS = columns_for(asked_for(describe=False))


def all_outcomes(out: Path, failures: Sequence[Outcome]) -> list[Outcome]:
    outcomes = {outcome.path: outcome for outcome in _stored(out)}
    for failure in failures:
        path = Path(os.path.realpath(failure.path))
        outcomes[path] = replace(failure, path=path)
    return [outcomes[path] for path in sorted(outcomes)]


def write_index(out: Path, failures: Sequence[Outcome]) -> Path:
    outcomes = all_outcomes(out, failures)
    columns = columns_for(found_in(*(each.summary for each in outcomes)))
    # An index from before a reading was added, or with other readings, is ours too.
    own_headers = {
        _header(each[:count]).encode(ENCODING)
        for each in (COLUMNS, columns_for(EACH_SECOND))
        for count in range(len(RELEASED_COLUMNS), len(each) + 1)
    }
    text = io.StringIO()
    # Quoted text stays one cell even where a spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(_row(each, columns) for each in outcomes)
    index = own_file(out / INDEX_FILE, *own_headers)
    write_whole(index, (_header(columns) + text.getvalue()).encode(ENCODING))
    return index


def has_overview(out: Path) -> bool:
    """Whether an earlier run has written the page of reports there."""
    return own_file(out / "index.html", OVERVIEW_START).exists()


def notes_of(outcome: Outcome) -> list[str]:
    """The error; or why a figure is missing, and the warnings."""
    if outcome.error:
        return [outcome.error]
    missing = [
        f"{reading.lack}: {reason}."
        for reading in EACH_SECOND
        if (reason := reading.reason_in(outcome.summary))
    ]
    return [*missing, *outcome.summary.get("warnings", [])]


def _stored(out: Path) -> Iterator[Outcome]:
    for folder in sorted(out.iterdir()):
        if (origin := read_origin(folder)) and (summary := read_summary(folder)):
            yield Outcome(Path(origin.path), folder, summary)


def _header(columns: Sequence[str]) -> str:
    return ",".join(columns) + "\r\n"


def _row(outcome: Outcome, columns: Sequence[str]) -> list[object]:
    path = outcome.path
    cells = outcome.summary | {
        "file": _as_text(path.name),
        "status": "failed" if outcome.error else "done",
        "notes": _as_text(" ".join(notes_of(outcome))),
        "folder": outcome.folder and _as_text(f"./{outcome.folder.name}"),
        "path": _as_text(str(path)),
    }
    return [cells.get(column) for column in columns]


def _as_text(cell: str) -> str:
    """An apostrophe goes before what a spreadsheet would take for a formula, number or date."""
    cell = printable(cell)
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    is_number = cell[:1].isdigit() and not cell.strip("0123456789.,:-+eE% ")
    return f"'{cell}" if is_formula or is_number else cell

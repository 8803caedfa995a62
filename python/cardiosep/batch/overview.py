"""One page that links to every report of a batch."""

import csv
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..common.text import printable
from ..common.whole_files import own_file, write_whole
from ..engine.readings import LEAD, found_in, notices_of
from ..report.stored import read_series, reliable_share
from ..report.templates import template
from ..results.lung_sounds import shares_of
from .index import OVERVIEW_START, notes_of
from .live_folders import live_name
from .outcome import Outcome


def write_overview(out: Path, outcomes: Sequence[Outcome]) -> Path:
    readings = found_in(*(outcome.summary for outcome in outcomes))
    page = template(Path(__file__).with_suffix(".html")).render(
        rows=list(map(_row, outcomes)), readings=readings, notices=notices_of(readings)
    )
    path = own_file(out / "index.html", OVERVIEW_START)
    write_whole(path, OVERVIEW_START + page.encode(errors="replace"))
    return path


def _row(outcome: Outcome) -> dict[str, Any]:
    folder = (
        outcome.folder if outcome.folder and (outcome.folder / "report.html").exists() else None
    )
    return {
        "name": printable(live_name(outcome.path) or outcome.path.name),
        "link": folder and f"./{quote(os.fsencode(folder.name), safe='')}/report.html",
        "summary": outcome.summary,
        "shares": shares_of(outcome.summary),
        "reliable_share": _reliable_share(outcome),
        "notes": printable(" ".join(notes_of(outcome))),
    }


def _reliable_share(outcome: Outcome) -> float | None:
    """From the folder, where a resumed result has it too. A damaged table costs only this cell."""
    with suppress(OSError, ValueError, LookupError, TypeError, OverflowError, csv.Error):
        if outcome.folder:
            return reliable_share(read_series(outcome.folder, LEAD, outcome.summary["duration_s"]))
    return None

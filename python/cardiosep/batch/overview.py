"""One page that links to every report of a batch."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..common.constants import NOTICE
from ..common.text import printable
from ..common.whole_files import own_file, write_whole
from ..report.templates import template
from .index import notes_of
from .outcome import Outcome

START = b"<!doctype html>\n<!-- gr-cardiosep: the reports of this folder -->"


def write_overview(out: Path, outcomes: Sequence[Outcome]) -> Path:
    page = template(Path(__file__).with_suffix(".html")).render(
        rows=list(map(_row, outcomes)), notice=NOTICE
    )
    path = own_file(out / "index.html", START)
    write_whole(path, START + page.encode(errors="replace"))
    return path


def _row(outcome: Outcome) -> dict[str, Any]:
    folder = (
        outcome.folder if outcome.folder and (outcome.folder / "report.html").exists() else None
    )
    return {
        "name": printable(outcome.path.name),
        "link": folder and f"./{quote(os.fsencode(folder.name), safe='')}/report.html",
        "summary": outcome.summary,
        "notes": printable(" ".join(notes_of(outcome))),
    }

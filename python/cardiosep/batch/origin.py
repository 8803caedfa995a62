"""The record, in each result folder, of what the result was made from."""

import hashlib
import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..common.whole_files import write_whole
from ..recordings import RecordingError
from ..recordings.formats import WFDB_SUFFIX
from ..recordings.wfdb import read_header
from ..results.folder import RECORDED_FILES

ORIGIN_FILE = "origin.json"
RESULT_FILES = [*RECORDED_FILES, "report.html", ORIGIN_FILE]


@dataclass(frozen=True)
class Origin:
    path: str
    sha256: str
    recipe: dict[str, Any]

    def write(self, folder: Path) -> None:
        write_whole(folder / ORIGIN_FILE, json.dumps(asdict(self), indent=2).encode() + b"\n")


def read_origin(folder: Path) -> Origin | None:
    try:
        return Origin(**json.loads((folder / ORIGIN_FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty if the result is not complete."""
    try:
        return dict(json.loads((folder / "summary.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def files_of(path: Path) -> list[Path]:
    """`path`, then any signal files that it names as a WFDB header."""
    if path.suffix.lower() != WFDB_SUFFIX or not os.path.isfile(path):
        return [path]
    try:
        return [path, *dict.fromkeys(signal.file for signal in read_header(path).signals)]
    except (OSError, RecordingError):  # reported when the record is opened
        return [path]


def digest_of(path: Path) -> str:
    """Of the content, since copying and restoring files change or preserve dates at will."""
    digest = hashlib.sha256()
    for part in filter(os.path.isfile, files_of(path)):
        with part.open("rb") as file:
            while data := file.read(1 << 20):
                digest.update(data)
    return digest.hexdigest()

"""Turn the files and folders that a user names into a list of recordings."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..recordings.formats import RECORDING_SUFFIXES, wfdb_header_of
from .origin import ORIGIN_FILE, RESULT_FILES, files_of
from .outcome import Outcome


def find_recordings(
    paths: Sequence[Path], prefer_headers: bool = False
) -> tuple[list[Path], list[Outcome]]:
    """Each recording once, and the folders that gave none. A named file is always tried.

    A WFDB header and the WAV file that it describes are one recording: the WAV file stands
    for it, or with `prefer_headers` the header.
    """
    found: dict[str, Path] = {}
    failures: list[Outcome] = []
    for path in paths:
        if os.path.isdir(path):
            faults = len(failures)
            files = list(_walk(path, failures))
            if not files and len(failures) == faults:
                failures.append(Outcome(path, error="there is no recording in this folder"))
        else:
            files = [_header_or_self(path)]
        for file in files:
            found.setdefault(os.path.realpath(file), file)

    for key, path in list(found.items()):
        twins = [twin for file in files_of(path)[1:] if (twin := os.path.realpath(file)) in found]
        if twins and key not in twins:
            for twin in twins if prefer_headers else [key]:
                found.pop(twin, None)
    return list(found.values()), failures


def _header_or_self(path: Path) -> Path:
    try:
        return wfdb_header_of(path) or path
    except OSError:  # reported when the file is opened
        return path


def _walk(top: Path, failures: list[Outcome]) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        failures.append(Outcome(Path(error.filename), error=str(error.strerror).lower()))

    for folder, folders, names in os.walk(top, onerror=unreadable):
        # Hidden names include the "._take.wav" companions that macOS leaves on other disks.
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        is_result = ORIGIN_FILE in names
        for name in sorted(names):
            if name.startswith(".") or (is_result and name in RESULT_FILES):
                continue
            if Path(name).suffix.lower() in RECORDING_SUFFIXES:
                yield Path(folder, name)

"""Turn the files and folders that a user names into a list of recordings."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..recordings import Recording, RecordingError, open_recording
from ..recordings.formats import DATA_SUFFIXES, RECORDING_SUFFIXES, wfdb_header_of
from ..results.labels import FORMATS as LABEL_FORMATS
from .index import INDEX_FILE
from .live_folders import LIVE_INPUT, is_live_folder
from .origin import ORIGIN_FILE, RESULT_FILES, files_of
from .outcome import Outcome

OWN_TABLES = {*RESULT_FILES, INDEX_FILE, *(name for name, _ in LABEL_FORMATS.values())}
SHORTEST_FOUND_S = 1


def find_recordings(
    paths: Sequence[Path],
    prefer_headers: bool = False,
    opener: Callable[[Path], Recording] = open_recording,
) -> tuple[list[Path], list[Outcome]]:
    """Each recording once, and the folders that gave none. A named file is always tried.

    A WFDB header and the WAV file that it describes are one recording: the WAV file stands
    for it, or with `prefer_headers` the header. A table or an array that is found in a folder
    counts only if `opener` can open it, since most such files are labels or notes.
    """
    found: dict[str, Path] = {}
    failures: list[Outcome] = []
    for path in paths:
        if os.path.isdir(path):
            faults = len(failures)
            files = list(_walk(path, failures))
            audio = [file for file in files if file.suffix.lower() in RECORDING_SUFFIXES]
            data = [file for file in files if file.suffix.lower() in DATA_SUFFIXES]
            files = audio + [file for file in data if _is_recording(file, opener)]
            if not files and len(failures) == faults:
                hint = "; name a table or an array to see why it is none, or give --rate" * bool(
                    data
                )
                failures.append(Outcome(path, error=f"there is no recording in this folder{hint}"))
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


def _is_recording(path: Path, opener: Callable[[Path], Recording]) -> bool:
    if path.name in OWN_TABLES or _header_or_self(path) != path:
        return False
    try:
        recording = opener(path)
    except (RecordingError, MemoryError):
        return False
    return recording.duration_s >= SHORTEST_FOUND_S and not recording.is_guess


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
        own = set(RESULT_FILES) if ORIGIN_FILE in names else set()
        if not own and is_live_folder(names):
            own = set(RESULT_FILES) - {LIVE_INPUT}
        for name in sorted(names):
            if name.startswith(".") or name in own:
                continue
            yield Path(folder, name)

"""Give each recording a result folder that harms nothing already there."""

import os
from collections.abc import Collection, Sequence
from itertools import count
from pathlib import Path

from ..common.text import plain_name
from .index import INDEX_FILE
from .live_folders import live_name
from .origin import RESULT_FILES, digest_of, files_of, read_origin

# Leaves room for a number within the usual 255 bytes.
LONGEST_STEM_BYTES = 245


def assign_folders(
    paths: Sequence[Path], out: Path, named: Collection[Path] = ()
) -> dict[Path, Path]:
    """`out/STEM`, or else `out/STEM-2` and so on. A recording keeps its folder between runs.

    What `listen` recorded has its folder's name for a stem, unless the file itself was `named`.
    """
    stems = {
        path: _stem(path.stem if path in named else live_name(path) or path.stem) for path in paths
    }
    inputs = (Path(os.path.realpath(file)) for path in paths for file in files_of(path))
    holding_inputs = {str(file.parent) for file in inputs if file.name in RESULT_FILES}
    present = sorted(out.iterdir())
    earlier = {origin.path: folder for folder in present if (origin := read_origin(folder))}
    spellings = {plain_name(folder.name): folder for folder in present}
    taken = {INDEX_FILE, "index.html"}
    folders: dict[Path, Path] = {}

    def claim(path: Path, folder: Path) -> bool:
        name = plain_name(folder.name)
        if spellings.get(name, folder) != folder and not os.path.lexists(folder):
            return False
        if name in taken or os.path.realpath(folder) in holding_inputs:
            return False
        if not may_write(folder, path):
            return False
        taken.add(name)
        folders[path] = folder
        return True

    for path in paths:
        if folder := earlier.get(os.path.realpath(path)):
            claim(path, folder)
    # Plain stems go before numbered ones, so that "take-2.wav" gets "take-2".
    for path in paths:
        if path not in folders:
            claim(path, out / stems[path])
    numbers = {stem: count(2) for stem in stems.values()}
    for path in paths:
        while path not in folders:
            claim(path, out / f"{stems[path]}-{next(numbers[stems[path]])}")
    return {path: folders[path] for path in paths}


def may_write(folder: Path, path: Path) -> bool:
    """Whether writing the result of `path` into `folder` would replace nothing but its own."""
    if (origin := read_origin(folder)) is None:
        if os.path.isdir(folder):
            return not any(os.path.lexists(folder / name) for name in RESULT_FILES)
        return not os.path.lexists(folder)
    if origin.path == os.path.realpath(path):
        return True
    try:  # the same recording, moved
        return not os.path.exists(origin.path) and origin.sha256 == digest_of(path)
    except OSError:
        return False


def _stem(stem: str) -> str:
    while len(os.fsencode(stem)) > LONGEST_STEM_BYTES:
        stem = stem[:-1]
    return stem if stem.strip(".") else "recording"

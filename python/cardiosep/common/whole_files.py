"""Write a file so that it is either all there or not there."""

import os
from itertools import count
from pathlib import Path


def write_whole(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def own_file(wanted: Path, *starts: bytes) -> Path:
    """That name, or a numbered one: a file that begins with none of `starts` is the user's."""
    path, numbers = wanted, count(2)
    while os.path.lexists(path):
        if path.is_file():
            with path.open("rb") as file:
                if file.read(max(map(len, starts))).startswith(starts):
                    break
        path = wanted.with_stem(f"{wanted.stem}-{next(numbers)}")
    return path

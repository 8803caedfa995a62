"""Keeps a sink from destroying the recording that its own flowgraph plays."""

import fcntl
import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path


def is_being_read(path: Path, played: Iterable[Path]) -> bool:
    """Whether it is one of `played`, or this process has it open for reading."""
    for each in played:
        with suppress(OSError):
            if path.samefile(each):
                return True
    for link in Path("/proc/self/fd").glob("*"):
        with suppress(OSError):
            mode = fcntl.fcntl(int(link.name), fcntl.F_GETFL) & os.O_ACCMODE
            if mode == os.O_RDONLY and path.samefile(link):
                return True
    return False


def set_aside(path: Path) -> Path:
    """Renames `a.wav` to `a.original.wav`, or to the first free name like it."""
    names = (path.with_stem(f"{path.stem}.original{f'-{n}' * (n > 1)}") for n in count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))

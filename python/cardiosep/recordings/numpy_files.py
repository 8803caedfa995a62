"""NumPy's .npy and .npz. Pickles can run code, and are never loaded."""

import math
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from .named_signals import Contents, check_size
from .source import RecordingError

PICKLED = (
    "it holds Python objects, which are not loaded because they can run code; save plain arrays"
)


def read_numpy(path: Path) -> Contents:
    try:
        with path.open("rb") as file:
            is_zip = file.read(2) == b"PK"
        return _read_npz(path) if is_zip else _read_npy(path)
    except (RecordingError, MemoryError):
        raise
    except Exception as error:  # the header is parsed as Python, and zipfile has errors of its own
        raise RecordingError(f"it is not a NumPy file, or is damaged ({error})") from error


def _is_plain(file: IO[bytes], size: int) -> bool:
    """Reads the header, and holds it to the file's size."""
    read_header = (
        npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    )
    shape, _, sample_type = read_header(file)
    if not sample_type.hasobject and math.prod(shape) * max(sample_type.itemsize, 1) > size:
        raise RecordingError("it is cut short: an array claims to be larger than the file")
    return not sample_type.hasobject


def _read_npy(path: Path) -> Contents:
    with path.open("rb") as file:
        if not _is_plain(file, path.stat().st_size):
            raise RecordingError(PICKLED)

    def mapped() -> Contents:
        contents = Contents()
        contents.add("", np.load(path, mmap_mode="r", allow_pickle=False))
        return contents

    # Mapped anew for each piece, or all that has been read would stay in memory.
    def read(index: int, start: int, stop: int) -> np.ndarray:
        return np.array(mapped().columns[index].read(start, stop))

    contents = mapped()
    contents.columns = [
        replace(each, read=partial(read, index)) for index, each in enumerate(contents.columns)
    ]
    return contents


def _read_npz(path: Path) -> Contents:
    contents, has_pickles = Contents(), False
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        check_size(sum(member.file_size for member in members))
        for member in members:
            with archive.open(member) as file:
                if _is_plain(file, member.file_size):
                    file.seek(0)
                    contents.add(
                        member.filename.removesuffix(".npy"),
                        npy.read_array(file, allow_pickle=False),
                    )
                else:
                    has_pickles = True
    if has_pickles and not contents.columns:
        raise RecordingError(PICKLED)
    return contents

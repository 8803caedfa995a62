"""MATLAB files: versions 4 and 5 through SciPy, and 7.3, which is HDF5, through h5py."""

import faulthandler
import math
import os
import resource
import struct
import warnings
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .named_signals import MOST_DEPTH, Contents, check_size
from .source import RecordingError

HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"
HEADER_BYTES = 128
COMPRESSED = 15
MOST_VARIABLES = 100_000


def read_matlab(path: Path) -> Contents:
    with path.open("rb") as file:
        start = file.read(512 + len(HDF5_MAGIC))
    contents = Contents()
    try:
        is_hdf5 = start.startswith(HDF5_MAGIC) or start[512:] == HDF5_MAGIC
        contents.add("", _hdf5_variables(path) if is_hdf5 else _variables(path, start))
    except (RecordingError, MemoryError):
        raise
    except ModuleNotFoundError as error:
        raise RecordingError(
            f"this format needs {error.name} (sudo apt install python3-{error.name})"
        ) from error
    except Exception as error:  # both libraries raise many kinds for a damaged file
        raise RecordingError(f"it is not a MATLAB file, or is damaged ({error})") from error
    return contents


def _variables(path: Path, start: bytes) -> dict[str, Any]:
    from scipy import io

    is_version_5 = 0 not in start[:4]
    size = _unpacked_size(path, start) if is_version_5 else path.stat().st_size
    check_size(size)
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if any(math.prod(shape) > size for _, shape, kind in io.whosmat(file) if kind != "sparse"):
            raise RecordingError("a variable claims to be larger than the file")
        if is_version_5 and _crashes(lambda: io.loadmat(os.fspath(path), appendmat=False)):
            raise RecordingError("it is a damaged MATLAB file")
        file.seek(0)
        found = io.loadmat(file, simplify_cells=True)
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _crashes(read: Callable[[], Any]) -> bool:
    """SciPy's reader can die on a damaged file, so a copy of this process tries it first."""
    if child := os.fork():
        return os.WIFSIGNALED(os.waitpid(child, 0)[1])
    try:
        faulthandler.disable()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        read()
    finally:
        os._exit(0)


def _unpacked_size(path: Path, start: bytes) -> int:
    """From the tags of a version 5 file's variables, with nothing but those tags unpacked."""
    tag = struct.Struct("<II" if start[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">II")
    at, end, total = HEADER_BYTES, path.stat().st_size, 0
    with path.open("rb") as file:
        for _ in range(MOST_VARIABLES):
            if at + tag.size > end:
                return total
            file.seek(at)
            kind, size = tag.unpack(file.read(tag.size))
            if (at := at + tag.size + size) > end:
                raise RecordingError(
                    "it is not a MATLAB file, or is cut short: a variable runs past its end"
                )
            if kind == COMPRESSED:
                _, size = tag.unpack(zlib.decompressobj().decompress(file.read(4096), tag.size))
            total += size
    raise RecordingError(f"it has over {MOST_VARIABLES} variables")


def _hdf5_variables(path: Path) -> dict[str, Any]:
    import h5py

    unpacked = seen = 0

    def value_of(node: Any, depth: int) -> Any:
        nonlocal unpacked, seen
        if (seen := seen + 1) > MOST_VARIABLES:
            raise RecordingError(f"it has over {MOST_VARIABLES} variables")
        if depth > MOST_DEPTH:
            return {}
        if isinstance(node, h5py.Group):
            # Other kinds of link would open other files.
            names = (
                name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)
            )
            return {name: value_of(node[name], depth + 1) for name in names if name[0] != "#"}
        if (
            not isinstance(node, h5py.Dataset)
            or node.is_virtual
            or node.external
            or not node.id.get_storage_size()
        ):
            return {}
        check_size(unpacked := unpacked + node.size * node.dtype.itemsize)
        values = np.asarray(node[()])
        if h5py.check_ref_dtype(node.dtype):  # a cell
            return [
                value_of(node.file[each], depth + 1) for each in values.ravel()[:MOST_VARIABLES]
            ]
        if node.attrs.get("MATLAB_class") == b"char":
            rows = ["".join(map(chr, row)) for row in np.atleast_2d(values).T[:256, :256]]
            return rows[0] if len(rows) == 1 else rows
        return values

    with h5py.File(path, "r") as file:
        return value_of(file, 0)

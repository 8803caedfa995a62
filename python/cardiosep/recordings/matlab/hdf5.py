"""MATLAB's version 7.3, which is HDF5, through h5py."""

from pathlib import Path
from typing import Any

import numpy as np

from ..named_signals import MOST_DEPTH, MOST_VARIABLES, check_size
from ..source import RecordingError

MAGIC = b"\x89HDF\r\n\x1a\n"
NOT_SAMPLES = ("logical", "function_handle")


def is_hdf5(start: bytes) -> bool:
    return start.startswith(MAGIC) or start.startswith(MAGIC, 512)


def hdf5_variables(path: Path, unread: set[str]) -> dict[str, Any]:
    """`unread` gets the classes of its objects, such as strings and tables."""
    import h5py

    unpacked = seen = 0

    def value_of(node: Any, depth: int) -> Any:
        nonlocal unpacked, seen
        if (seen := seen + 1) > MOST_VARIABLES:
            raise RecordingError(f"it has over {MOST_VARIABLES} variables")
        kind = node.attrs.get("MATLAB_class", "")
        kind = kind.decode("latin-1") if isinstance(kind, bytes) else str(kind)
        if depth > MOST_DEPTH or kind in NOT_SAMPLES or "MATLAB_sparse" in node.attrs:
            return {}
        if isinstance(node, h5py.Group):
            # Other kinds of link would open other files.
            names = [
                name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)
            ]
            if "OCTAVE_NEW_FORMAT" in node.attrs and "value" in names:
                return value_of(node["value"], depth + 1)
            return {name: value_of(node[name], depth + 1) for name in names if name[0] != "#"}
        if "MATLAB_object_decode" in node.attrs:  # its numbers only point to the object
            unread.add(kind)
            return {}
        if (
            not isinstance(node, h5py.Dataset)
            or node.is_virtual
            or node.external
            or not node.id.get_storage_size()
        ):
            return {}
        if node.attrs.get("MATLAB_empty"):  # its numbers are its shape
            return "" if kind == "char" else {}
        check_size(unpacked := unpacked + node.size * node.dtype.itemsize)
        values = np.asarray(node[()])
        if h5py.check_ref_dtype(node.dtype):  # a cell
            return [
                value_of(node.file[each], depth + 1) if each else {}
                for each in values.ravel()[:MOST_VARIABLES]
            ]
        if kind == "char":
            rows = ["".join(map(chr, row.ravel())) for row in np.atleast_2d(values).T[:256, :256]]
            return rows[0] if len(rows) == 1 else rows
        return values.T

    with h5py.File(path, "r") as file:
        variables: dict[str, Any] = value_of(file, 0)
    return variables

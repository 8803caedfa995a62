"""MATLAB's versions 4 and 5, through SciPy. What MATLAB calls 6 and 7 are version 5 too."""

import faulthandler
import io
import math
import os
import resource
import struct
import warnings
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..named_signals import MOST_DEPTH, MOST_VARIABLES, check_size
from ..source import RecordingError

HEADER_BYTES = 128
PEEKED_BYTES = 4096
COMPRESSED = 15
SPARSE, FUNCTION, OBJECT = 5, 16, 17
LOGICAL_FLAG = 0x200
TOO_LARGE = "a variable claims to be larger than the file"


def version_4_variables(path: Path) -> dict[str, Any]:
    from scipy.io import whosmat

    check_size(size := path.stat().st_size)
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        listed = [(name, shape) for name, shape, kind in whosmat(file) if kind != "sparse"]
    if any(math.prod(shape) > size for _, shape in listed):
        raise RecordingError(TOO_LARGE)
    return _load(path, [name for name, _ in listed], set())


def version_5_variables(path: Path, unread: set[str]) -> dict[str, Any]:
    """`unread` gets the classes of its objects, such as strings and tables."""
    names, total = [], 0
    for order, size, fields in _variable_heads(path):
        (flag_word,) = struct.unpack_from(f"{order}I", _field(fields, order))
        shape, name = _field(fields, order), _field(fields, order)
        kind = flag_word & 0xFF
        if kind == OBJECT:  # those two were its name and its type system; its class follows
            unread.add(_field(fields, order).decode("latin-1"))
        # The variable with no name holds the insides of all the objects.
        elif name and kind not in (SPARSE, FUNCTION) and not flag_word & LOGICAL_FLAG:
            if math.prod(np.frombuffer(shape, f"{order}i4").tolist()) > size:
                raise RecordingError(TOO_LARGE)
            names.append(name.decode("latin-1"))
            check_size(total := total + size)
    if _crashes(lambda: _load(path, names, set())):
        raise RecordingError("it is a damaged MATLAB file")
    return _load(path, names, unread)


def _load(path: Path, names: list[str], unread: set[str]) -> dict[str, Any]:
    from scipy.io import loadmat

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = loadmat(file, variable_names=names) if names else {}
    return {name: _plain(found[name], unread, 0) for name in names if name in found}


def _plain(value: Any, unread: set[str], depth: int) -> Any:
    """SciPy's own simplification fails on function handles, and forgets a matrix's shape."""
    kind = type(value).__name__
    if kind == "MatlabOpaque":
        unread.add(_class_of(value))
        return {}
    if kind == "MatlabFunction" or not isinstance(value, np.ndarray) or depth > MOST_DEPTH:
        return {}
    if value.dtype.kind == "U":
        items = value.ravel().tolist()
    elif fields := value.dtype.names:
        items = [
            {name: _plain(record[name], unread, depth + 1) for name in fields}
            for record in value.ravel()
        ]
    elif value.dtype.hasobject:
        items = [_plain(each, unread, depth + 1) for each in value.ravel()]
    else:
        return value
    return items[0] if len(items) == 1 else items


def _class_of(opaque: np.ndarray) -> str:
    """The last text among its fields, whose names and types vary with SciPy's version."""
    *_, text = (each for each in opaque.ravel()[0].tolist() if isinstance(each, bytes | str))
    return text.decode("latin-1") if isinstance(text, bytes) else text


def _crashes(read: Callable[[], Any]) -> bool:
    """SciPy's reader can die on a damaged file, so a copy of this process tries it first."""
    import scipy.io  # noqa: F401  once, and not again in each copy

    if child := os.fork():
        return os.WIFSIGNALED(os.waitpid(child, 0)[1])
    try:
        faulthandler.disable()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        read()
    finally:
        os._exit(0)


def _variable_heads(path: Path) -> Iterator[tuple[str, int, io.BytesIO]]:
    """Each one's byte order, unpacked size and first fields, with no more unpacked."""
    at, end = HEADER_BYTES, path.stat().st_size
    with path.open("rb") as file:
        order = "<" if file.read(HEADER_BYTES).endswith(b"IM") else ">"
        tag = struct.Struct(f"{order}II")
        for _ in range(MOST_VARIABLES):
            if at + tag.size > end:
                return
            file.seek(at)
            kind, size = tag.unpack(file.read(tag.size))
            if (at := at + tag.size + size) > end:
                raise RecordingError(
                    "it is not a MATLAB file, or is cut short: a variable runs past its end"
                )
            head = file.read(min(size, PEEKED_BYTES))
            if kind == COMPRESSED:
                head = zlib.decompressobj().decompress(head, PEEKED_BYTES)
                (_, size), head = tag.unpack_from(head), head[tag.size :]
            yield order, size, io.BytesIO(head)
    raise RecordingError(f"it has over {MOST_VARIABLES} variables")


def _field(fields: io.BytesIO, order: str) -> bytes:
    """One of up to four bytes has its size packed beside its type."""
    (kind,) = struct.unpack(f"{order}I", fields.read(4))
    if small_size := kind >> 16:
        return fields.read(4)[:small_size]
    (size,) = struct.unpack(f"{order}I", fields.read(4))
    return fields.read(size + -size % 8)[:size]

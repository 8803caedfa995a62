"""Picks the reader for a file of variables. Each gives plain arrays, lists and dictionaries."""

import re
import struct
from pathlib import Path

from ..named_signals import Contents
from ..source import RecordingError
from .hdf5 import hdf5_variables, is_hdf5
from .lab_layouts import lab_columns
from .octave import is_octave_text, octave_variables
from .versions_4_and_5 import version_4_variables, version_5_variables

START_BYTES = 1024
VERSION_4_TYPES = {"<": range(0, 53), ">": range(1000, 1053)}
OCTAVE_BINARY = b"Octave-1-"


def is_matlab(start: bytes) -> bool:
    is_version_5 = start[124:128] in (b"\0\1IM", b"\1\0MI")
    return (
        (start.startswith((b"MATLAB ", OCTAVE_BINARY)) and b"\0" in start)
        or is_version_5
        or is_hdf5(start)
        or is_octave_text(start)
        or _is_version_4(start)
    )


def _is_version_4(start: bytes) -> bool:
    """It has no magic number, only the first variable's type, size and name."""
    for order, types in VERSION_4_TYPES.items():
        kind, rows, columns, is_complex, name_bytes = struct.unpack_from(
            f"{order}5i", start.ljust(20)
        )
        name = start[20 : 20 + name_bytes]
        if kind in types and min(rows, columns) >= 0 and is_complex in (0, 1):
            return bool(re.fullmatch(rb"[A-Za-z]\w{0,62}\0", name))
    return False


def read_matlab(path: Path) -> Contents:
    with path.open("rb") as file:
        start = file.read(START_BYTES)
    if start.startswith(OCTAVE_BINARY):
        raise RecordingError("it is in Octave's own binary format; save it again with -v7")
    contents = Contents()
    try:
        if is_hdf5(start):
            variables = hdf5_variables(path, contents.unread)
        elif is_octave_text(start):
            variables = octave_variables(path, contents.warnings)
        elif 0 in start[:4]:
            variables = version_4_variables(path)
        else:
            variables = version_5_variables(path, contents.unread)
        contents.columns = lab_columns(variables)
        if not contents.columns:
            contents.add("", variables)
    except (RecordingError, MemoryError):
        raise
    except ModuleNotFoundError as error:
        raise RecordingError(
            f"this format needs {error.name} (sudo apt install python3-{error.name})"
        ) from error
    except Exception as error:  # both libraries raise many kinds for a damaged file
        raise RecordingError(f"it is not a MATLAB file, or is damaged ({error})") from error
    return contents

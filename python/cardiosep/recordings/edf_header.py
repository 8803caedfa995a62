"""The header of an EDF or BDF file. Only the fields that locate the samples must be in order."""

import math
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from .source import RecordingError

PART_BYTES = 256  # of the fixed part, and of each signal's
HEADER_SIZE, VARIANT, RECORDS = slice(184, 192), slice(192, 236), slice(236, 244)
RECORD_SECONDS, SIGNAL_COUNT = slice(244, 252), slice(252, 256)
# Of each field of a signal, the bytes of the fields before it, and its own.
LABEL, UNIT, LOWEST, HIGHEST, PER_RECORD = (0, 16), (96, 8), (120, 8), (128, 8), (216, 8)
ANNOTATION_LABELS = ("edf annotations", "bdf annotations")
DAMAGED = "it is not EDF or BDF, or its header is damaged"


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    lowest: float | None
    highest: float | None
    per_record: int
    offset: int  # bytes into a record

    @property
    def is_annotations(self) -> bool:
        return self.label.lower() in ANNOTATION_LABELS


@dataclass(frozen=True)
class Header:
    size: int
    sample_bytes: int
    record_bytes: int
    records: int | None  # None in a file that was never closed
    record_s: float | None
    may_have_gaps: bool
    signals: list[Signal]


def is_edf(start: bytes) -> bool:
    count = _number(start[SIGNAL_COUNT])
    if not count or b"\n" in start[:8] + start[HEADER_SIZE.start : PART_BYTES]:
        return False
    has_version = start[:8] in (b"0       ", b"\xffBIOSEMI") and b"\n" not in start[:PART_BYTES]
    return has_version or _number(start[HEADER_SIZE]) == PART_BYTES * (count + 1)


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        fixed = file.read(PART_BYTES)
        count = _count(fixed[SIGNAL_COUNT])
        if not count or count > 9999:
            raise RecordingError(f"{DAMAGED}: it gives no number of signals")
        fields = file.read(PART_BYTES * count)
    if len(fields) < PART_BYTES * count:
        raise RecordingError("it is cut short within its header")

    def field(place: tuple[int, int], index: int) -> bytes:
        before, size = place
        return fields[before * count + size * index :][:size]

    lengths = [_count(field(PER_RECORD, index)) for index in range(count)]
    if None in lengths or not any(lengths):
        raise RecordingError(f"{DAMAGED}: it gives no number of samples in a record")
    is_bdf = fixed[0] == 0xFF or fixed[VARIANT].startswith((b"24BIT", b"BDF"))
    sample_bytes = 3 if is_bdf else 2
    offsets = [0, *accumulate(sample_bytes * (length or 0) for length in lengths)]
    signals = [
        Signal(
            _text(field(LABEL, index)),
            _text(field(UNIT, index)),
            _number(field(LOWEST, index)),
            _number(field(HIGHEST, index)),
            lengths[index] or 0,
            offsets[index],
        )
        for index in range(count)
    ]
    size, stated_size = PART_BYTES * (count + 1), _count(fixed[HEADER_SIZE]) or 0
    if stated_size > size and (path.stat().st_size - stated_size) % offsets[-1] == 0:
        size = stated_size
    record_s = _number(fixed[RECORD_SECONDS]) or 0
    return Header(
        size,
        sample_bytes,
        offsets[-1],
        _count(fixed[RECORDS]) or None,
        record_s if record_s > 1e-9 else None,
        fixed[VARIANT][3:5] == b"+D",
        signals,
    )


def _text(field: bytes) -> str:
    field = field.partition(b"\0")[0].strip()
    try:
        return field.decode()
    except UnicodeDecodeError:
        return field.decode("latin-1")


def _number(field: bytes) -> float | None:
    try:
        value = float(_text(field).replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _count(field: bytes) -> int | None:
    value = _number(field)
    return int(value) if value is not None and value.is_integer() and 0 <= value < 1e8 else None

"""Read the sound signal of a WFDB record: a .hea header and the files it names.

PhysioNet's own package needs a newer NumPy than some distributions' GNU Radio can load.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .channels import choose_signal
from .sndfile import open_sndfile
from .source import BLOCK_FRAMES, RecordingError, Samples, Source

MAX_HEADER_BYTES = 1 << 20
DEFAULT_FRAME_RATE = "250"
RECORD_LINE = re.compile(
    r"[^\s/]+(?P<segments>/\d+)?\s+(?P<signals>\d+)"
    r"(?:\s+(?P<rate>\d{1,9}(?:\.\d*)?)(?:/\S+)?(?:\s+(?P<frames>\d+))?(?:\s.*)?)?"
)
FORMAT_FIELD = re.compile(
    r"(?P<format>\d+)(?:x(?P<per_frame>\d+))?(?::(?P<skew>\d{1,9}))?(?:\+(?P<offset>\d+))?"
)

BITS = {16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12}
NUMPY_TYPES = {16: "<i2", 32: "<i4", 61: ">i2", 80: "u1", 160: "<u2"}
OFFSET_BINARY = (80, 160)
FLAC_FORMATS = (508, 516, 524)


@dataclass(frozen=True)
class Signal:
    file: Path
    format: int
    per_frame: int
    offset: int
    name: str
    skew: int = 0  # the frames that come before its first sample


@dataclass(frozen=True)
class Header:
    frame_rate: float
    frames: int | None
    signals: list[Signal]


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        data = file.read(MAX_HEADER_BYTES)
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    lines = [line.strip() for line in data.decode(encoding, "replace").splitlines()]
    lines = [line for line in lines if line and not line.startswith("#")]
    if not lines or not (record := RECORD_LINE.fullmatch(lines[0])):
        raise RecordingError("it is not a WFDB header: no line reads 'NAME SIGNALS RATE LENGTH'")
    if record["segments"]:
        raise RecordingError("it is a multi-segment WFDB record; give its segments instead")
    count = int(record["signals"])
    if not 0 < count < len(lines):
        raise RecordingError(f"its header announces {count} signals and lists {len(lines) - 1}")
    return Header(
        float(record["rate"] or DEFAULT_FRAME_RATE),
        int(record["frames"] or 0) or None,
        [_parse_signal(line, path.parent) for line in lines[1 : count + 1]],
    )


def open_wfdb(path: Path, channel: int | str | None) -> Source:
    """Open one signal as a mono source."""
    header = read_header(path)
    index, warnings = choose_signal([signal.name for signal in header.signals], channel)
    signal = header.signals[index]
    if not signal.file.is_file():
        raise RecordingError(f"its signal file, {signal.file.name}, is missing")
    rate = round(header.frame_rate * signal.per_frame)
    frames = header.frames and header.frames * signal.per_frame
    earlier = [other for other in header.signals[:index] if other.file == signal.file]
    if signal.format in FLAC_FORMATS:
        flac = open_sndfile(signal.file)
        flac.warnings.extend(warnings)
        if (column := len(earlier)) >= flac.channels:
            raise RecordingError(f"{signal.file.name} holds fewer signals than its header lists")
        return replace(
            flac,
            sample_rate=rate,
            channels=1,
            blocks=lambda: _deskewed(
                signal, (block[:, [column]] for block in flac.blocks()), frames
            ),
        )
    if signal.format not in BITS:
        raise RecordingError(f"WFDB format {signal.format} is not supported; convert it to 16")
    first = sum(other.per_frame for other in earlier)
    width = sum(other.per_frame for other in header.signals if other.file == signal.file)
    if width > BLOCK_FRAMES:
        raise RecordingError(f"its frames hold {width} samples; the limit is {BLOCK_FRAMES}")
    return Source(
        rate, 1, lambda: _deskewed(signal, _blocks(signal, first, width), frames), frames, warnings
    )


def _parse_signal(line: str, folder: Path) -> Signal:
    fields = line.split(maxsplit=8)
    if len(fields) < 2 or not (layout := FORMAT_FIELD.fullmatch(fields[1])):
        raise RecordingError(f"its header has a malformed signal line: {line[:60]!r}")
    return Signal(
        folder / fields[0],
        int(layout["format"]),
        int(layout["per_frame"] or 1) or 1,
        int(layout["offset"] or 0),
        fields[8] if len(fields) > 8 else "",
        int(layout["skew"] or 0),
    )


def _deskewed(signal: Signal, blocks: Iterator[Samples], length: int | None) -> Iterator[Samples]:
    """Without the samples before the record's start. As many may be missing at its end."""
    skew = skipped = signal.skew * signal.per_frame
    left = length or np.iinfo(np.int64).max
    for block in blocks:
        kept = block[skipped:][:left]
        skipped, left = max(skipped - len(block), 0), left - len(kept)
        yield kept
        if not left:
            return
    if left <= min(skew, BLOCK_FRAMES) and not skipped:
        yield np.full((left, 1), np.nan, np.float32)


def _blocks(signal: Signal, first: int, width: int) -> Iterator[Samples]:
    bits = BITS[signal.format]
    full_scale = 1 << (bits - 1)
    # An even number of frames, as format 212 packs samples in pairs.
    block_bytes = 2 * (BLOCK_FRAMES // signal.per_frame) * width * bits // 8
    with signal.file.open("rb") as file:
        file.seek(min(signal.offset, signal.file.stat().st_size))
        while data := file.read(block_bytes):
            values = _unpack(data, signal.format)
            frames = values[: len(values) // width * width].reshape(-1, width)
            values = frames[:, first : first + signal.per_frame].reshape(-1, 1)
            block = (values / full_scale).astype(np.float32)
            # The lowest value marks a missing sample, except in a WAV file, where it is clipping.
            if signal.file.suffix.lower() != ".wav":
                block[values == -full_scale] = np.nan
            yield block


def _unpack(data: bytes, storage: int) -> NDArray[np.int32]:
    bits = BITS[storage]
    count, half = len(data) * 8 // bits, 1 << (bits - 1)
    if storage in NUMPY_TYPES:
        values = np.frombuffer(data, NUMPY_TYPES[storage], count).astype(np.int32)
        return values - half if storage in OFFSET_BINARY else values
    padded = data + bytes(-len(data) % 3)
    a, b, c = np.frombuffer(padded, np.uint8).astype(np.int32).reshape(-1, 3).T
    if storage == 24:
        values = a | b << 8 | c << 16
    else:  # the middle byte holds the high four bits of both its neighbours
        values = np.column_stack([a | (b & 0x0F) << 8, c | (b & 0xF0) << 4]).ravel()
    signed: NDArray[np.int32] = (values[:count] ^ half) - half
    return signed

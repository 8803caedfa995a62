"""Bytes after the end that a header states, which a decoder passes over in silence."""

import re
import struct
from pathlib import Path
from typing import BinaryIO

from .wav_header import MOST_CHUNKS, STRAY_BYTES

# By magic number: where the first chunk starts, its header, and what its size is rounded up to.
CHUNKED = {
    b"RIFF": (12, struct.Struct("<4sI"), 2),
    b"FORM": (12, struct.Struct(">4sI"), 2),
    b"caff": (8, struct.Struct(">4sQ"), 1),
}
AU_HEADER = struct.Struct(">4sII")
CHUNK_NAME = re.compile(rb"[ -~]{4}")


def surplus_warnings(path: Path) -> list[str]:
    size = path.stat().st_size
    with path.open("rb") as file:
        end = min(_stated_end(file, size), size)
        file.seek(end)
        following = file.read(STRAY_BYTES + 1)
    is_tag = following.lstrip(b"\0").startswith((b"ID3", b"APETAGEX"))
    if len(following) <= STRAY_BYTES or is_tag or not any(following):
        return []
    return [f"{size - end} bytes lie beyond the end that the header states, and were not read."]


def _stated_end(file: BinaryIO, size: int) -> int:
    start = file.read(AU_HEADER.size).ljust(AU_HEADER.size)
    if start.startswith(b".snd"):
        return int(sum(AU_HEADER.unpack(start)[1:]))
    if start[:4] not in CHUNKED:
        return size
    at, header, multiple = CHUNKED[start[:4]]
    for _ in range(MOST_CHUNKS):
        file.seek(min(at, size))
        name, length = header.unpack(file.read(header.size).ljust(header.size, b"\0"))
        if not CHUNK_NAME.fullmatch(name):
            return at
        at += header.size + length
        file.seek(min(at, size))
        at += length % multiple and file.read(1) == b"\0"  # some writers leave the pad byte out
    return size

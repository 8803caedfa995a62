"""A WAV file with a header before each chunk of its audio, or several WAV files end to end.

There may be a chunk every few milliseconds, and the lengths in their headers are often wrong.
"""

import os
import re
import struct
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import BinaryIO

from .end_to_end import copy_bytes
from .signatures import WAV
from .sndfile import open_sndfile
from .source import CUT_SHORT, NEVER_CLOSED, RecordingError, Samples, Source
from .takes import main_kind
from .wav_header import FORMAT, PLACEHOLDERS

MOST_FORMAT_BYTES = 256
MOST_FORMATS = 100
CHUNK_NAME = re.compile(rb"[\w ]{4}")


@dataclass(frozen=True)
class Chunk:
    format: bytes  # the content of the "fmt " chunk before it
    header_start: int
    start: int
    size: int
    is_cut: bool

    @property
    def seconds(self) -> float:
        return self.size / max(int(FORMAT.unpack_from(self.format)[3]), 1)


def has_several_chunks(file: BinaryIO) -> bool:
    """Of audio, in a file with one header."""
    return len(list(islice(_chunks_of_one(file, 0, os.fstat(file.fileno()).st_size), 2))) > 1


def open_chunked_wav(path: Path) -> Source | None:
    """None if its audio is all in one place."""
    with path.open("rb") as file:
        first = list(islice(_chunks(file), 2))
        # An empty header may stand before the only chunk.
        is_plain = len(first) == 1 and first[0].header_start == 0
        if not first or is_plain:
            return None
        main, warnings = main_kind(((each.format, each.seconds) for each in _chunks(file)), "parts")
        joined = tempfile.NamedTemporaryFile()  # noqa: SIM115
        # With no lengths it reads as a file that was never closed, which may pass 4 GiB.
        joined.write(b"RIFF\x08\0\0\0WAVEfmt " + struct.pack("<I", len(main)) + main)
        joined.write(bytes(len(main) % 2) + b"data" + bytes(4))
        frame_bytes = max(FORMAT.unpack_from(main)[4], 1)
        for chunk in _chunks(file):
            if chunk.format == main:
                whole = chunk.size - chunk.size % frame_bytes
                copy_bytes(file, chunk.start, chunk.start + whole, joined)
        warnings += [CUT_SHORT] * chunk.is_cut
        joined.flush()
    source = open_sndfile(Path(joined.name))

    def blocks() -> Iterator[Samples]:
        return source.blocks()

    weakref.finalize(blocks, joined.close)
    source.warnings[:] = warnings + [each for each in source.warnings if each != NEVER_CLOSED]
    return replace(source, blocks=blocks)


def _chunks(file: BinaryIO) -> Iterator[Chunk]:
    size, formats = os.fstat(file.fileno()).st_size, set()
    for start, stop in pairwise(chain(WAV.places_in(file), [size])):
        for chunk in _chunks_of_one(file, start, stop):
            formats.add(chunk.format)
            if len(formats) > MOST_FORMATS:
                raise RecordingError(f"its parts have over {MOST_FORMATS} different formats")
            yield chunk


def _chunks_of_one(file: BinaryIO, start: int, stop: int) -> Iterator[Chunk]:
    at, sample_format = start + 12, b""
    while header := _header_at(file, at, stop):
        (name, size), at = header, at + 8
        if name == b"fmt ":
            sample_format = file.read(min(size, MOST_FORMAT_BYTES))
        elif name == b"data" and len(sample_format) >= FORMAT.size:
            is_cut = at + size > stop and size not in PLACEHOLDERS
            if not _chunk_or_tag_follows(file, at + size, stop):
                size = stop - at
            if size:
                yield Chunk(sample_format, start, at, size, is_cut)
        at += size
        # Writers disagree on the pad byte after an odd length.
        at += size % 2 and not _header_at(file, at, stop)


def _header_at(file: BinaryIO, at: int, stop: int) -> tuple[bytes, int] | None:
    file.seek(min(at, stop))
    header = file.read(8)
    if at + 8 > stop or not CHUNK_NAME.fullmatch(header[:4]):
        return None
    return header[:4], int.from_bytes(header[4:], "little")


def _chunk_or_tag_follows(file: BinaryIO, at: int, stop: int) -> bool:
    file.seek(min(at, stop))
    if 0 <= stop - at <= 1 or (at < stop and file.read(8).startswith((b"ID3", b"TAG", b"APETAG"))):
        return True
    headers = filter(None, (_header_at(file, at + pad, stop) for pad in (0, 1)))
    return any(name == b"data" or at + size <= stop for name, size in headers)

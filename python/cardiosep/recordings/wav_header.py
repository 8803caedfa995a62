"""Check the lengths in a WAV header against the file, and mend them in memory."""

import io
import os
import re
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from ..common.constants import HIGHEST_RATE
from .signatures import WAV
from .source import CUT_SHORT, NEVER_CLOSED
from .wide_words import JUDGED_BYTES, are_wide_words

# What streaming writers leave in place of a length: most of them, then sox and arecord.
PLACEHOLDERS = {0xFFFFFFFF, 0x7FFFFFFF, 0x7FFFF000, 0x80000000}
# Fewer stray bytes than this after the audio are padding or a tag, not more audio.
STRAY_BYTES = 4096
MOST_CHUNKS = 1000
# Encoding, channels, rate, bytes a second, bytes a frame and bits a sample.
FORMAT = struct.Struct("<HHIIHH")
INTEGER_PCM = 1


@dataclass
class HeaderCheck:
    warning: str | None = None
    patches: dict[int, bytes] = field(default_factory=dict)


class PatchedFile(io.FileIO):
    """A file that reads as if the bytes at some offsets had been replaced."""

    def __init__(self, path: Path, patches: dict[int, bytes]) -> None:
        super().__init__(path)
        self.name = ""  # or soundfile would judge it by its extension
        self._bytes = {at + i: byte for at, new in patches.items() for i, byte in enumerate(new)}

    def readinto(self, buffer: Any) -> int:
        start = self.tell()
        count = super().readinto(buffer) or 0
        view = memoryview(buffer)
        for offset, byte in self._bytes.items():
            if start <= offset < start + count:
                view[offset - start] = byte
        return count


def check_wav_header(path: Path) -> HeaderCheck:
    """Anything that is not a WAV file passes: judging it is the decoder's job."""
    with path.open("rb") as file:
        head = file.read(36)
        if len(head) < 36 or head[:4] not in (b"RIFF", b"RF64") or head[8:12] != b"WAVE":
            return HeaderCheck()
        if (data := _find_chunk(file, b"data")) is None:
            return HeaderCheck()
        start, declared = data
        is_rf64 = head[:4] == b"RF64" and head[12:16] == b"ds64"
        if is_rf64:
            (declared,) = struct.unpack_from("<Q", head, 28)
        size = os.fstat(file.fileno()).st_size
        present = size - start
        placeholder = declared != present and (declared in PLACEHOLDERS or declared >= 2**63 - 1)
        if not placeholder:
            if declared > present:
                return HeaderCheck(CUT_SHORT)
            if not _audio_follows(file, start + declared, size, STRAY_BYTES if declared else 0):
                return HeaderCheck()
    if is_rf64:
        return HeaderCheck(NEVER_CLOSED, {20: struct.pack("<QQ", size - 8, present)})
    # These two values make libsndfile take the length from the file's size, even past 4 GiB.
    return HeaderCheck(NEVER_CLOSED, {4: struct.pack("<I", 8), start - 4: bytes(4)})


def wide_word_patches(path: Path) -> dict[int, bytes]:
    """What makes the header say 32 bits, where it wrongly says 16."""
    with path.open("rb") as file:
        if not WAV.starts(file.read(12)):
            return {}
        layout, data = _find_chunk(file, b"fmt "), _find_chunk(file, b"data")
        if not layout or not data or layout[0] > data[0]:
            return {}
        file.seek(layout[0])
        encoding, channels, rate, _, _, bits = FORMAT.unpack(file.read(FORMAT.size).ljust(16))
        if (encoding, bits) != (INTEGER_PCM, 16) or channels not in (1, 2) or rate > HIGHEST_RATE:
            return {}
        present = os.fstat(file.fileno()).st_size - data[0]
        size = min(data[1], present) if data[1] > JUDGED_BYTES else present
        file.seek(data[0] + max(size - JUDGED_BYTES, 0) // 16 * 8)  # the middle, at a whole frame
        if not are_wide_words(file.read(JUDGED_BYTES), channels):
            return {}
    return {layout[0]: FORMAT.pack(encoding, channels, rate, 4 * channels * rate, 4 * channels, 32)}


def _find_chunk(file: BinaryIO, wanted: bytes) -> tuple[int, int] | None:
    """Return the offset of its content, and its declared size in bytes."""
    file.seek(12)
    for _ in range(MOST_CHUNKS):
        if len(header := file.read(8)) < 8:
            break
        name, size = struct.unpack("<4sI", header)
        if name == wanted:
            return file.tell(), size
        file.seek(size + size % 2, os.SEEK_CUR)
    return None


def _audio_follows(file: BinaryIO, offset: int, size: int, tolerated: int) -> bool:
    if size - offset <= tolerated:
        return False
    file.seek(offset)
    following = file.read(9)
    if following.startswith((b"ID3", b"APETAGEX")):
        return False
    # Writers disagree on the pad byte after an odd length.
    for header in (following[:8], following[1:]):
        named = re.fullmatch(rb"[\w ]{4}", header[:4])
        if named and int.from_bytes(header[4:], "little") <= size - offset:
            return False
    return True

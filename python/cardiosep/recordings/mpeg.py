"""MP3 and bare AAC have no magic number. They are known by frames that follow each other."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

SEARCHED_BYTES = 4096
FRAMES_IN_A_ROW = 4
LONGEST_FRAME = 8192
MOST_TAGS = 8
MPEG_1 = 3
MP3_KBITS = {
    True: (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0),
    False: (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0),
}
MP3_RATES = {MPEG_1: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
LENGTH_TAG = re.compile(rb"(?:Xing|Info)\0\0\0(.)(.{8})", re.DOTALL)
HAS_FRAMES, HAS_BYTES = 1, 2


@dataclass(frozen=True)
class Stream:
    start: int
    is_aac: bool
    states_length: bool
    end: int | None  # where its first frame says that it ends


def find_stream(file: BinaryIO, at: int = 0) -> Stream | None:
    """The one that starts at `at` or soon after it, past any ID3 tags."""
    for _ in range(MOST_TAGS):
        file.seek(at)
        if not (tag := file.read(10)).startswith(b"ID3"):
            break
        at += 10 + sum(byte << 7 * i for i, byte in enumerate(reversed(tag[6:])))
    file.seek(at)
    data = file.read(SEARCHED_BYTES + FRAMES_IN_A_ROW * LONGEST_FRAME)
    for found in re.finditer(rb"\xff(?=[\xe0-\xff])", data[:SEARCHED_BYTES]):
        first = found.start()
        if _frames_follow(data, first):
            tag_found = LENGTH_TAG.search(data, first, first + 64)
            flags = tag_found[1][0] if tag_found else 0
            end = None
            if tag_found and flags & HAS_BYTES:
                size = tag_found[2][4:] if flags & HAS_FRAMES else tag_found[2][:4]
                end = at + first + int.from_bytes(size, "big")
            return Stream(at + first, _is_aac(data[first + 1]), bool(tag_found), end)
    return None


def stream_starts(file: BinaryIO) -> Iterator[int]:
    """Of each MP3 file, where several lie end to end."""
    stream = find_stream(file)
    yield 0
    while stream and stream.end and stream.end > stream.start:
        end = stream.end
        file.seek(end)
        end += 128 * (file.read(3) == b"TAG")
        if stream := find_stream(file, end):
            yield end


def _is_aac(second_byte: int) -> bool:
    return second_byte & 0xF6 == 0xF0


def _frames_follow(data: bytes, at: int) -> bool:
    sync = data[at : at + 2]
    for _ in range(FRAMES_IN_A_ROW):
        header = data[at : at + 6]
        if len(header) < 6 or header[:2] != sync or (size := _frame_bytes(header)) < 8:
            return False
        at += size
    return True


def _frame_bytes(header: bytes) -> int:
    """0 if it is no header of a frame."""
    if _is_aac(header[1]):
        has_rate = header[2] >> 2 & 15 < 13
        return has_rate * (int.from_bytes(header[3:6], "big") >> 5 & 0x1FFF)
    version, is_layer_3, rate_index = header[1] >> 3 & 3, header[1] & 6 == 2, header[2] >> 2 & 3
    if version not in MP3_RATES or not is_layer_3 or rate_index == 3:
        return 0
    bits_a_second = 1000 * MP3_KBITS[version == MPEG_1][header[2] >> 4]
    samples = 1152 if version == MPEG_1 else 576
    return samples * bits_a_second // (8 * MP3_RATES[version][rate_index]) + (header[2] >> 1 & 1)

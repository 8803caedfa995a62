"""The bytes with which each kind of audio file starts, and where they come again in one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import BinaryIO

from ..native import kernels

SCANNED_BYTES = 1 << 20
LONGEST_SIGNATURE = 32


@dataclass(frozen=True)
class Container:
    signature: bytes  # a pattern, long enough never to come about in samples
    offset: int = 0
    needs_ffmpeg: bool = False

    def starts(self, data: bytes) -> bool:
        return bool(re.compile(self.signature, re.DOTALL).match(data, self.offset))

    def places_in(self, file: BinaryIO) -> Iterator[int]:
        """Where a file of this kind starts. `file` may be used between two of them."""
        for at, data in _blocks_of(file):
            yield from self.places_in_block(at, data)

    def places_in_block(self, at: int, data: bytes) -> Iterator[int]:
        for found in re.finditer(self.signature, data, re.DOTALL):
            if found.start() < SCANNED_BYTES and at + found.start() >= self.offset:
                yield at + found.start() - self.offset


WAV = Container(rb"RIFF....WAVE")
OGG = Container(rb"OggS\0\x02\0{8}")  # the first page of a stream
FLAC = Container(rb"fLaC[\0\x80]\0\0\x22")
COMMON = (WAV, OGG, FLAC)  # looked for inside any file; each starts with four plain bytes
CONTAINERS = (
    FLAC,
    WAV,
    OGG,
    Container(rb"RIFX....WAVE"),
    Container(rb"RF64....WAVEds64"),
    Container(rb"riff\x2e\x91\xcf\x11\xa5\xd6"),
    Container(rb"FORM....AIF[FC]"),
    Container(rb"\.snd\0\0......\0\0\0[\x01-\x1b]\0"),
    Container(rb"caff\0\x01\0\0desc"),
    Container(rb"ftyp(?<=\0\0\0.ftyp)[ -~]{4}", 4, needs_ffmpeg=True),
    Container(rb"\x1a\x45\xdf\xa3.{1,8}\x42[\x82\x86]", needs_ffmpeg=True),  # WebM
    Container(rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11", needs_ffmpeg=True),  # WMA
    Container(rb"#!AMR(?:-WB)?\n", needs_ffmpeg=True),
)


def container_of(start: bytes) -> Container | None:
    return next((container for container in CONTAINERS if container.starts(start)), None)


def has_later_start(file: BinaryIO) -> bool:
    """Whether a common kind of file starts anywhere but at the start. It reads the file once."""
    return any(
        place > 0
        for at, data in _blocks_of(file)
        for container in COMMON
        if kernels.holds_word(data, container.signature[:4])
        for place in container.places_in_block(at, data)
    )


def _blocks_of(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """With the place of each. They overlap, so that no signature is cut."""
    for at in count(0, SCANNED_BYTES):
        file.seek(at)
        if not (data := file.read(SCANNED_BYTES + LONGEST_SIGNATURE)):
            return
        yield at, data

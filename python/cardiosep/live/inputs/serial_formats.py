"""Samples from a stream of bytes that may start anywhere, and may have boot messages in it."""

import re

import numpy as np

from ...recordings.bare_pcm import PCM_FORMATS, decode
from ...recordings.channels import is_sound

NOTHING: np.ndarray = np.zeros(0, np.float32)
CELL = re.compile(rb"(?:([A-Za-z_]\w*) ?[:=] ?)?([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)")
ROW = re.compile(rb"\s*(?:(?:%b)(?:[\s,;]+|$))+" % CELL.pattern)
LONGEST_LINE = 256
FIRST_ROWS = 32
COUNTS_FULL_SCALE = 32768
JUDGED_BYTES = 480
CLEARLY_SMOOTHER = 2.5


class Lines:
    """Rows of numbers. The sound is the column named so, or the first that is no clock."""

    def __init__(self) -> None:
        self._rest: bytes | None = None  # None until a line has ended: the first may be cut
        self._first: list[list[tuple[bytes, bytes]]] = []
        self._place: int | None = None
        self._width, self._scale = 0, 1.0

    def __call__(self, data: bytes) -> np.ndarray:
        *lines, rest = re.split(rb"[\r\n]", (b"?" if self._rest is None else self._rest) + data)
        self._rest = rest if len(rest) < LONGEST_LINE else b"?"
        rows = [
            CELL.findall(line) for line in lines if len(line) < LONGEST_LINE and ROW.fullmatch(line)
        ]
        if self._place is None:
            rows = self._first = self._first + rows
            if len(rows) < FIRST_ROWS:
                return NOTHING
            self._choose(rows[-FIRST_ROWS // 2 :])
        assert self._place is not None
        values = [float(row[self._place][1]) for row in rows if len(row) == self._width]
        return np.array(values) / self._scale

    def _choose(self, rows: list[list[tuple[bytes, bytes]]]) -> None:
        self._width = int(np.median([len(row) for row in rows[1:]]))
        rows = [row for row in rows if len(row) == self._width]
        values = np.array([[float(value) for _, value in row] for row in rows])
        is_clock = (np.diff(values, axis=0) >= 0).all(axis=0) & (values[-1] > values[0])
        named = [place for place, (name, _) in enumerate(rows[0]) if is_sound(name.decode())]
        self._place = named[0] if named else int(np.argmin(is_clock))
        if all(row[self._place][1].lstrip(b"+-").isdigit() for row in rows):
            self._scale = COUNTS_FULL_SCALE


class Pcm:
    """Nothing marks where a sample starts, but sound is smooth only from the right byte."""

    def __init__(self, pcm_format: str) -> None:
        self._format, self._size = pcm_format, PCM_FORMATS[pcm_format][1]
        self._bytes = b""

    def __call__(self, data: bytes) -> np.ndarray:
        self._bytes += data
        pieces = [NOTHING]
        while len(self._bytes) >= JUDGED_BYTES + self._size:
            readings = [
                decode(self._bytes[skip : skip + JUDGED_BYTES], self._format)
                for skip in range(self._size)
            ]
            roughness = [_roughness(samples) for samples in readings]
            skip = int(np.argmin(roughness))
            skip *= CLEARLY_SMOOTHER * roughness[skip] < roughness[0]
            pieces.append(readings[skip])
            self._bytes = self._bytes[skip + JUDGED_BYTES :]
        return np.concatenate(pieces)


def _roughness(samples: np.ndarray) -> float:
    """Floats from the wrong byte have wild exponents, however small some of them are."""
    with np.errstate(all="ignore"):
        sizes = np.abs(samples[samples != 0].astype(float))
        is_wild = len(sizes) and not (np.quantile(sizes, 0.1) > 1e-12 and sizes.max() < 1e10)
        return np.inf if is_wild else float(np.abs(np.diff(samples.astype(float))).mean())

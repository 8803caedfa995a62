"""Files that can be read at any moment while they are written, and so after a crash too."""

import os
import struct
from pathlib import Path

import numpy as np

WAV_HEADER_BYTES = 94
RIFF_LIMIT = 0xFFFFFFFF


class GrowingFile:
    """Unbuffered. A write that fails, as on a full disk, is taken back whole."""

    def __init__(self, path: Path, start: bytes) -> None:
        self._file = path.open("xb", buffering=0)
        self.size = 0
        self.append(start)

    def append(self, data: bytes) -> None:
        try:
            rest = memoryview(data)
            while rest:
                rest = rest[
                    os.pwrite(self._file.fileno(), rest, self.size + len(data) - len(rest)) :
                ]
        except OSError as error:
            self._file.truncate(self.size)
            raise OSError(error.errno, error.strerror, self._file.name) from None
        self.size += len(data)

    def close(self) -> None:
        self._file.close()


class GrowingWav(GrowingFile):
    """Mono, float32 or int16. libsndfile's writer can leave a stale header after a failed write."""

    def __init__(self, path: Path, sample_rate: int, sample_type: np.dtype) -> None:
        self._rate = sample_rate
        self._type = np.dtype("<i2" if sample_type == np.int16 else "<f4")
        self.frames = 0
        super().__init__(path, self._header())

    def write(self, samples: np.ndarray) -> None:
        self.append(samples.astype(self._type, copy=False).tobytes())
        self.frames += len(samples)
        os.pwrite(self._file.fileno(), self._header(), 0)

    def _header(self) -> bytes:
        width = self._type.itemsize
        data = self.frames * width
        riff = WAV_HEADER_BYTES - 8 + data
        # Past 4 GB the file turns into RF64, whose sizes take the place of the JUNK chunk.
        small = riff < RIFF_LIMIT
        sizes = bytes(28) if small else struct.pack("<3QI", riff, data, self.frames, 0)
        encoding = 3 if self._type.kind == "f" else 1
        return b"".join(
            [
                struct.pack(
                    "<4sI4s", b"RIFF" if small else b"RF64", min(riff, RIFF_LIMIT), b"WAVE"
                ),
                struct.pack("<4sI", b"JUNK" if small else b"ds64", 28) + sizes,
                struct.pack("<4sIHHI", b"fmt ", 18, encoding, 1, self._rate),
                struct.pack("<IHHH", self._rate * width, width, 8 * width, 0),
                struct.pack("<4sII", b"fact", 4, min(self.frames, RIFF_LIMIT)),
                struct.pack("<4sI", b"data", data if small else RIFF_LIMIT),
            ]
        )

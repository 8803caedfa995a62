"""Files that can be read at any moment while they are written, and so after a crash too."""

import os
import struct
from pathlib import Path

import numpy as np

from ..native import kernels

WAV_HEADER_BYTES = 94
RIFF_LIMIT = 0xFFFFFFFF


class GrowingFile:
    """Unbuffered. A write that fails, as on a full disk, is taken back whole.

    Without `keep_open` it is opened for each write, so any number can grow at once.
    """

    def __init__(self, path: Path, start: bytes, keep_open: bool = True) -> None:
        self._path = os.fspath(path)
        self._file = path.open("xb", buffering=0)
        if not keep_open:
            self._file.close()
        self.size = 0
        self.append(start)

    def append(self, data: bytes | memoryview, new_start: bytes = b"") -> None:
        """Then puts `new_start` over the file's first bytes."""
        descriptor, path = -1 if self._file.closed else self._file.fileno(), os.fsencode(self._path)
        if error := kernels.append_to_file(descriptor, path, self.size, data, new_start):
            raise OSError(error, os.strerror(error), self._path)
        self.size += len(data)

    def note_move(self, folder: Path) -> None:
        self._path = os.path.join(folder, os.path.basename(self._path))

    def close(self) -> None:
        self._file.close()


class GrowingWav(GrowingFile):
    """Mono, float32 or int16. libsndfile's writer can leave a stale header after a failed write."""

    def __init__(
        self, path: Path, sample_rate: int, sample_type: np.dtype, keep_open: bool = True
    ) -> None:
        self._rate = sample_rate
        self._type = np.dtype("<i2" if sample_type == np.int16 else "<f4")
        self.frames = 0
        super().__init__(path, self._header(), keep_open)

    def write(self, samples: np.ndarray) -> None:
        if len(samples):
            frames = self.frames + len(samples)
            data = np.ascontiguousarray(samples, self._type).data.cast("B")
            self.append(data, self._header(frames))
            self.frames = frames

    def _header(self, frames: int = 0) -> bytes:
        width = self._type.itemsize
        data = frames * width
        riff = WAV_HEADER_BYTES - 8 + data
        # Past 4 GB the file turns into RF64, whose sizes take the place of the JUNK chunk.
        small = riff < RIFF_LIMIT
        sizes = bytes(28) if small else struct.pack("<3QI", riff, data, frames, 0)
        encoding = 3 if self._type.kind == "f" else 1
        return b"".join(
            [
                struct.pack(
                    "<4sI4s", b"RIFF" if small else b"RF64", min(riff, RIFF_LIMIT), b"WAVE"
                ),
                struct.pack("<4sI", b"JUNK" if small else b"ds64", 28) + sizes,
                struct.pack("<4sIHHI", b"fmt ", 18, encoding, 1, self._rate),
                struct.pack("<IHHH", self._rate * width, width, 8 * width, 0),
                struct.pack("<4sII", b"fact", 4, min(frames, RIFF_LIMIT)),
                struct.pack("<4sI", b"data", data if small else RIFF_LIMIT),
            ]
        )

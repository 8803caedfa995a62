"""Samples with no header."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .source import BLOCK_FRAMES, Request, Samples, Source

# Each one's NumPy type and its size in bytes.
PCM_FORMATS = {
    "s16le": ("<i2", 2),
    "s16be": (">i2", 2),
    "s24le": ("<i4", 3),
    "s32le": ("<i4", 4),
    "f32le": ("<f4", 4),
    "f64le": ("<f8", 8),
    "u16le": ("<u2", 2),
    "s8": ("i1", 1),
    "u8": ("u1", 1),
}
NOISE_ROUGHNESS = 1.3  # of the steps over the samples; random bytes have 1.4


def decode(data: bytes, pcm_format: str) -> Samples:
    """The whole samples in `data`. Integers have full scale at ±1."""
    name, size = PCM_FORMATS[pcm_format]
    sample_type, count = np.dtype(name), len(data) // size
    if size < sample_type.itemsize:
        data = np.pad(
            np.frombuffer(data, np.uint8, count * size).reshape(-1, size), ((0, 0), (1, 0))
        ).tobytes()
    values = np.frombuffer(data, sample_type, count)
    half = 1 if sample_type.kind == "f" else 2.0 ** (8 * sample_type.itemsize - 1)
    with np.errstate(all="ignore"):
        return (values / half - (sample_type.kind == "u")).astype(np.float32)


def open_bare_pcm(path: Path, request: Request) -> Source:
    if request.pcm_format not in PCM_FORMATS:
        raise ValueError(
            f"format must be one of {', '.join(PCM_FORMATS)}, not {request.pcm_format!r}"
        )
    size = PCM_FORMATS[request.pcm_format][1]

    def blocks() -> Iterator[Samples]:
        with path.open("rb") as file:
            while data := file.read(BLOCK_FRAMES * size):
                yield decode(data, request.pcm_format)[:, None]

    source = Source(request.needed_rate("it has no header"), 1, blocks, path.stat().st_size // size)
    start = np.nan_to_num(next(blocks())[:, 0].astype(float), posinf=0, neginf=0)
    if len(start) > 1 and np.diff(start).std() > NOISE_ROUGHNESS * start.std():
        source.warnings.append(
            f"Read as {request.pcm_format}, it is like white noise. --format names another layout."
        )
    return source

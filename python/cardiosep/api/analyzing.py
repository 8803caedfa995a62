"""One call from an array or a file to every result."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.text import merged
from ..engine import analyze_chunks
from ..engine.settings import Settings
from .analysis import Analysis
from .arguments import as_rate, as_samples, check_order, copied, is_file_object, is_path
from .memory import Memory

PIECE = 1 << 18


def analyze(
    samples: Any,
    sample_rate: Any = None,
    *,
    channel: int | str | None = None,
    format: str = "s16le",
    **options: Any,
) -> Analysis:
    """Analyse a mono array at any scale, or a recording: by its name, or as an open file.

    A file needs a `sample_rate` only if it states none. `channel` picks one of its signals, and
    `format` is that of bare PCM. `options` are the fields of `Settings`.
    """
    settings = Settings.of(options, "channel", "format")
    check_order(samples, sample_rate)
    sample_rate = as_rate(sample_rate)
    if is_path(samples):
        name = os.fsdecode(samples)
        return _of_file(os.path.expanduser(name), name, channel, sample_rate, format, settings)
    if is_file_object(samples):
        with copied(samples) as path:
            name = str(getattr(samples, "name", "the file"))
            return _of_file(path, name, channel, sample_rate, format, settings)
    samples = as_samples(samples, channel)
    if sample_rate is None:
        raise TypeError("an array needs its sample_rate: analyze(samples, 8000)")
    pieces = (samples[start : start + PIECE] for start in range(0, len(samples), PIECE))
    return replace(_analysis(pieces, sample_rate, settings), full_scale=_full_scale(samples))


def _of_file(
    path: Any,
    name: str,
    channel: int | str | None,
    sample_rate: float | None,
    pcm_format: str,
    settings: Settings,
) -> Analysis:
    from ..recordings import RecordingError, open_recording

    try:
        recording = open_recording(path, channel, sample_rate, pcm_format)
        chunks = recording.chunks(fill_invalid=False)
        return _analysis(chunks, recording.sample_rate, settings, recording.warnings)
    except RecordingError as error:
        raise ValueError(f"{name}: {error}") from error


def _analysis(
    chunks: Iterable[np.ndarray],
    sample_rate: float,
    settings: Settings,
    file_warnings: list[str] | None = None,
) -> Analysis:
    memory = Memory()
    warnings = analyze_chunks(chunks, sample_rate, settings, memory)
    memory.finish()
    noise = memory.whole("noise") if "noise" in memory.pieces else None
    heart, lung = memory.whole("heart"), memory.whole("lung")
    summary = memory.digest.summary(
        settings, len(heart) / sample_rate, merged(file_warnings or [], warnings)
    )
    return Analysis(
        heart,
        lung,
        noise,
        memory.rates,
        memory.beats,
        summary,
        memory.sounds,
        sample_rate,
        tables=memory.tables,
    )


def _full_scale(samples: np.ndarray) -> float:
    """That of the integer type. A wide type often holds a narrower converter's counts."""
    if samples.dtype.kind == "f" or not len(samples):
        return 1.0
    widest = float(np.iinfo(samples.dtype).max + 1)
    peak = max(float(samples.max()), -float(samples.min()))
    return (
        min([widest, *(2.0**bits for bits in (15, 23, 31) if peak <= 2**bits)])
        if samples.itemsize > 2
        else widest
    )

"""The start of a recording at the analysis rate, for the methods that learn from examples."""

import os
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import signal

from ..common.constants import ANALYSIS_RATE, HIGHEST_RATE, LOWEST_RATE
from .recording import open_recording
from .source import RecordingError


def read_excerpt(recording: Any, most_s: float, array_rate: float = ANALYSIS_RATE) -> np.ndarray:
    """The first `most_s` seconds of a file, or of an array at `array_rate`, without their offset.

    Raises ValueError with the cause.
    """
    if isinstance(recording, str | os.PathLike):
        samples, rate = _file_start(recording, most_s)
    else:
        samples, rate = np.asarray(recording), array_rate
    if samples.ndim != 1 or samples.dtype.kind not in "fiu" or not len(samples):
        raise ValueError("it must be a file, or one channel of real numbers")
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise ValueError(
            f"its sample rate must be from {LOWEST_RATE} to {HIGHEST_RATE} Hz, not {rate}"
        )
    samples = np.nan_to_num(samples[: round(most_s * rate)].astype(float), posinf=0, neginf=0)
    # A constant must come out as exact silence, which subtracting its rounded mean would miss.
    samples = samples - samples.mean() if np.ptp(samples) else np.zeros_like(samples)
    ratio = Fraction(ANALYSIS_RATE / rate).limit_denominator(1000)
    return signal.resample_poly(samples, ratio.numerator, ratio.denominator)


def _file_start(path: str | os.PathLike[str], most_s: float) -> tuple[np.ndarray, float]:
    try:
        recording = open_recording(path)
        chunks, missing = [], most_s * recording.sample_rate
        for chunk in recording.chunks():
            chunks.append(chunk)
            if (missing := missing - len(chunk)) <= 0:
                break
    except RecordingError as error:
        raise ValueError(str(error)) from error
    return np.concatenate(chunks), recording.sample_rate

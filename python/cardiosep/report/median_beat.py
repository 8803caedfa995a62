"""The typical beat of a recording. What repeats with the pulse, as a murmur does, stays in it."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from . import media
from .media import PLAY_RATE
from .stored import Array

BEFORE_S = 0.12
FEWEST_BEATS = 4
SMOOTHING = PLAY_RATE // 100
WINDOW, COLUMNS = 256, 160


class MedianBeat(NamedTuple):
    """It starts BEFORE_S before the centre of S1, and lasts one usual interval."""

    beats: int
    seconds: float
    s2_s: float | None  # after S1
    envelope: Array
    levels_db: Array


def median_beat(heart: Array, s1_s: Array, s2_s: Array) -> MedianBeat | None:
    """`heart` is at PLAY_RATE, and the times count from its start."""
    if len(s1_s) <= FEWEST_BEATS:
        return None
    seconds = float(np.median(np.diff(s1_s)))
    length = round(seconds * PLAY_RATE)
    starts = np.round((s1_s - BEFORE_S) * PLAY_RATE).astype(int)
    beats = [heart[start : start + length] for start in starts if 0 <= start <= len(heart) - length]
    if len(beats) < FEWEST_BEATS or seconds > 2.6:
        return None
    after = s2_s[:, None] - s1_s
    delays = after[(after > 0) & (after < min(0.55, seconds - BEFORE_S))]
    return MedianBeat(
        len(beats),
        seconds,
        float(np.median(delays)) if len(delays) else None,
        np.median([uniform_filter1d(np.abs(beat), SMOOTHING) for beat in beats], axis=0),
        np.median([media.spectrogram_db(beat, WINDOW, COLUMNS) for beat in beats], axis=0),
    )

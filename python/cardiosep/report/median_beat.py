"""The typical beat of a recording. What repeats with the pulse, as a murmur does, stays in it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from . import media
from .charts import LONGEST_INTERVAL_MS, Span
from .media import PLAY_RATE
from .stored import Array, HeartSound

BEFORE_S = 0.12
LONGEST_SYSTOLE_S = 0.55
FEWEST_BEATS = 4
SMOOTHING = PLAY_RATE // 100
WINDOW, COLUMNS = 256, 160


class MedianBeat(NamedTuple):
    """It lasts one usual interval. `span` and `sounds` count from the centre of its S1."""

    beats: int
    source: Span  # of the recording, from the first S1 used to the last
    span: Span
    sounds: list[HeartSound]
    envelope: Array
    levels_db: Array


def typical_beat(
    heart: Array, held: Span, sounds: Sequence[HeartSound], stretches: Sequence[tuple[float, float]]
) -> MedianBeat | None:
    """Of one stretch, since another may be another patient: the longest with enough beats.

    `heart` is the sound of `held`, at PLAY_RATE.
    """
    overlaps = [Span(max(start, held.start), min(end, held.end)) for start, end in stretches]
    for used in sorted(overlaps, key=lambda span: -span.seconds):
        inside = [sound for sound in sounds if used.start <= sound.time_s < used.end]
        first, last = (round((t - held.start) * PLAY_RATE) for t in (used.start, used.end))
        if beat := _median_beat(heart[first:last], used.start, inside):
            return beat
    return None


def _median_beat(heart: Array, start_s: float, sounds: list[HeartSound]) -> MedianBeat | None:
    s1s = [sound for sound in sounds if sound.name == "S1"]
    if len(s1s) <= FEWEST_BEATS:
        return None
    seconds = float(np.median(np.diff([s1.time_s for s1 in s1s])))
    length = round(seconds * PLAY_RATE)
    beats = {
        s1: heart[first : first + length]
        for s1 in s1s
        if 0
        <= (first := round((s1.time_s - BEFORE_S - start_s) * PLAY_RATE))
        <= len(heart) - length
    }
    if len(beats) < FEWEST_BEATS or not BEFORE_S < seconds <= LONGEST_INTERVAL_MS / 1000:
        return None
    span = Span(-BEFORE_S, seconds - BEFORE_S)
    systoles = [
        (s1, s2)
        for s1, s2 in pairwise(sounds)
        if s1 in beats
        and s2.name == "S2"
        and s2.time_s - s1.time_s < min(LONGEST_SYSTOLE_S, span.end)
    ]
    return MedianBeat(
        len(beats),
        Span(min(beats).time_s, max(beats).time_s),
        span,
        [_median_sound(pairs) for pairs in ([(s1, s1) for s1 in beats], systoles) if pairs],
        np.median([uniform_filter1d(np.abs(beat), SMOOTHING) for beat in beats.values()], axis=0),
        np.median([media.spectrogram_db(beat, WINDOW, COLUMNS) for beat in beats.values()], axis=0),
    )


def _median_sound(pairs: list[tuple[HeartSound, HeartSound]]) -> HeartSound:
    """Of the second of each pair, timed from the first."""
    times = [np.array([s.time_s, s.start_s, s.end_s]) - s1.time_s for s1, s in pairs]
    return HeartSound(pairs[0][1].name, *np.median(times, axis=0).tolist())

"""Samples in dB have lost their sign, so no waveform can be had from them."""

import re

import numpy as np

from .columns import Column
from .source import RecordingError

IN_DECIBELS = (
    "its samples are levels in dB, and no waveform; export them on a linear scale, or as WAV"
)
# A number before it makes it a gain, as in "mic +20 dB".
DECIBEL_UNIT = re.compile(r"(?<![\da-z])(?<!\d )(db(fs|spl|a|v)?|decibels?)\W*(spl\W*)?$", re.I)
JUDGED_FRAMES = 1 << 16
LOWEST_DB = -400
LEAST_SPREAD_DB = 7  # between the quartiles; a steady tone has 7.7, and hiss 11
LEAST_DIP_DB = 14
DIP_STEEPNESS = 1.3


def check_not_decibels(column: Column) -> None:
    values = column.middle(JUDGED_FRAMES)[:, 0]
    values = values[np.isfinite(values)]
    is_named = DECIBEL_UNIT.search(column.name) or DECIBEL_UNIT.search(column.unit)
    if len(values) > 1 and (_look_like_decibels(values) or (is_named and _has_one_sign(values))):
        raise RecordingError(IN_DECIBELS)


def _has_one_sign(values: np.ndarray) -> bool:
    return not 0.1 < np.mean(values > 0) < 0.9


def _look_like_decibels(values: np.ndarray) -> bool:
    """They lie under 0, and dip steeply at each zero crossing. A waveform is alike both ways."""
    if values.max() > 0 or values.min() < LOWEST_DB or (values == values.round()).all():
        return False
    lowest, low, high = np.percentile(values, [1, 25, 75])
    if high - low < LEAST_SPREAD_DB or low - lowest < LEAST_DIP_DB:
        return False
    steps = np.abs(np.diff(values, prepend=values[0]))
    return bool(steps[values <= low].mean() > DIP_STEEPNESS * steps[values >= high].mean())

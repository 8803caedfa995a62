"""Tells a sound from a slow trace beside it, such as an ECG or a pulse, by their spectra."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .columns import Column

HEARD_S = 10
MOST_FRAMES = 1 << 19
DRIFT_HZ = 0.5
LOWEST_SOUND_HZ = 30
MAINS_HZ = (50, 60)
# Of the power above LOWEST_SOUND_HZ. An ECG has a few per cent there, and most sounds over half.
MOST_TRACE_SHARE, LEAST_SOUND_SHARE = 0.2, 0.1
SOUND_OVER_TRACE = 4
BURST_KURTOSIS = 4  # hiss has 3, and hum less


@dataclass(frozen=True)
class Shape:
    is_flat: bool = False  # constant, or a switch
    sound_share: float = 1.0
    has_bursts: bool = False

    def is_sound_beside(self, other: "Shape") -> bool:
        if self.is_flat or other.is_flat:
            return not self.is_flat
        least = max(LEAST_SOUND_SHARE, SOUND_OVER_TRACE * other.sound_share)
        return self.has_bursts and other.sound_share < MOST_TRACE_SHARE and self.sound_share > least


def first_sound(shapes: Iterable[Shape]) -> int:
    """The first, unless a later one is plainly more of a sound."""
    best, best_shape = 0, None
    for index, shape in enumerate(shapes):
        if best_shape is None or shape.is_sound_beside(best_shape):
            best, best_shape = index, shape
    return best


def shape_of(column: Column, rate: float | None) -> Shape:
    if column.channels > 1 or not rate or not rate > 2 * LOWEST_SOUND_HZ:
        return Shape()
    values = column.middle(round(min(HEARD_S * rate, MOST_FRAMES)))[:, 0]
    known = np.isfinite(values)
    if len(np.unique(values[known])) <= 2:
        return Shape(is_flat=True)
    values = np.where(known, values / np.abs(values[known]).max(), np.nan)
    # Tapered, or the step between its two ends would count as a burst of sound.
    places = np.arange(len(values))
    taper = np.sin(np.pi / 2 * np.minimum(20 * np.minimum(places, places[::-1]) / len(values), 1))
    spectrum = np.fft.rfft(np.nan_to_num(values - np.nanmean(values)) * taper**2)
    pitch = np.fft.rfftfreq(len(values), 1 / rate)
    spectrum[(pitch < DRIFT_HZ) | (np.abs(pitch[:, None] - MAINS_HZ).min(axis=1) < 1)] = 0
    whole = np.fft.irfft(spectrum) ** 2
    sound = np.fft.irfft(np.where(pitch >= LOWEST_SOUND_HZ, spectrum, 0)) ** 2
    if not sound.any():
        return Shape(sound_share=0.0)
    has_bursts = np.mean(sound**2) > BURST_KURTOSIS * sound.mean() ** 2
    return Shape(False, float(sound.sum() / whole.sum()), bool(has_bursts))

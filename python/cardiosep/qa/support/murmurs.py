"""Murmurs whose place, pitch and loudness are known, made with no code of the product."""

import numpy as np
from pulses import heart_at, systoles
from scipy import signal

BEATS = np.arange(0.3, 19.5, 0.85)


def with_murmur(beats=BEATS, phases=(0.25, 0.75), hertz=250, gain=0.15, rate=8000, noise=0.003):
    """`phases` are its start and end: 0 is S1, 1 is S2, and 2 is the next S1."""
    sound = heart_at(beats, rate, pitch_hz=80, noise=noise)
    band = signal.butter(3, (hertz / 1.35, 1.35 * hertz), "band", fs=rate, output="sos")
    hiss = signal.sosfilt(band, np.random.default_rng(3).normal(size=len(sound)))
    for s1, systole, following in zip(beats, systoles(beats)[0], beats[1:], strict=False):
        marks = s1, s1 + systole, following
        first, last = (round(rate * np.interp(phase, range(3), marks)) for phase in phases)
        swell = signal.windows.tukey(last - first, 0.3)
        sound[first:last] += gain * swell * hiss[first:last] / hiss.std()
    return sound

"""Uneven pulses whose every beat is known, made with no code of the product or its training."""

import numpy as np

RHYTHMS = {
    "fibrillation": lambda rng: 0.4 + rng.gamma(2.5, 0.14, 99),
    "fast fibrillation": lambda rng: 0.33 + rng.gamma(2.5, 0.07, 99),
    "lone early beats": lambda _: np.tile([0.85] * 6 + [0.48, 1.22], 12),
    "every second beat early": lambda _: np.tile([1.2, 0.5], 49),
    "every third beat early": lambda _: np.tile([0.8, 0.46, 1.14], 33),
    "runs of early beats": lambda _: np.tile([0.9] * 5 + [0.45, 0.4, 0.42, 1.2], 11),
}


def beat_times(rhythm, seconds, seed=0):
    rng = np.random.default_rng(seed)
    intervals = RHYTHMS[rhythm](rng)
    beats = np.cumsum(intervals * rng.normal(1, 0.01, len(intervals))) - intervals[0] + 0.3
    return beats[beats < seconds - 0.5]


def systoles(beats):
    """Each beat's time from S1 to S2, and whether it is early."""
    intervals = np.diff(beats)
    before, after = np.r_[intervals.mean(), intervals], np.r_[intervals, 1]
    return np.minimum(0.33 * before**0.3, after - 0.13), before < 0.72 * intervals.mean()


def mean_rate(beats, end_s):
    """Over the 10 s before `end_s`."""
    return 60 / np.diff(beats[(beats >= end_s - 10) & (beats <= end_s)]).mean()


def heart_at(beats, rate=8000, pitch_hz=55, noise=0.01):
    """Two short chords a beat, centred on their times. An early beat's S2 is faint."""
    time = np.arange(round((beats[-1] + 0.7) * rate)) / rate
    sound = np.random.default_rng(0).normal(0, noise, len(time))
    for beat, systole, is_early in zip(beats, *systoles(beats), strict=True):
        s2 = beat + systole, 0.013, 1.5 * pitch_hz, 0.15 if is_early else 0.7
        for centre, width_s, hertz, gain in ((beat, 0.02, pitch_hz, 1), s2):
            near = np.abs(time - centre) < 0.1
            since = time[near] - centre
            chord = np.sin(2 * np.pi * hertz * since) + 0.5 * np.sin(
                2 * np.pi * 1.7 * hertz * since + 1
            )
            sound[near] += gain * chord * np.exp(-0.5 * (since / width_s) ** 2)
    return sound

"""Made-up hearts, and the murmurs and gallops that can be added to any heart."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import ndimage

from .features import RATE
from .hearts import DIASTOLE, S1, S2, STORED_RATE, SYSTOLE, Heart, span
from .shapes import Rng, band_noise, decibels, log_uniform, ring, strike, unit

# Where a murmur starts and ends: 0 is S1's onset, 1 is S2's, and 2 the next S1's.
MURMUR_SPANS = {
    "holosystolic": ((0.05, 0.3), (0.95, 1.05)),
    "ejection": ((0.2, 0.45), (0.7, 0.98)),
    "late systolic": ((0.5, 0.7), (0.95, 1.05)),
    "early diastolic": ((1.03, 1.15), (1.4, 1.95)),
    "mid-diastolic": ((1.2, 1.4), (1.6, 2.0)),
    "presystolic": ((1.55, 1.8), (1.98, 2.05)),
    "continuous": ((0.0, 0.2), (1.6, 2.0)),
    "early systolic": ((0.1, 0.3), (0.6, 0.8)),
    "long diastolic": ((1.1, 1.3), (1.95, 2.05)),
}
MURMUR_ODDS = (0.23, 0.23, 0.1, 0.12, 0.09, 0.09, 0.14)


def onsets(labels: np.ndarray, state: int) -> np.ndarray:
    return np.flatnonzero(np.diff((labels == state).astype(np.int8)) > 0)


def cycles(labels: np.ndarray) -> Iterator[tuple[float, float, float]]:
    """The onsets of S1, S2 and the next S1, with one more cycle beyond each end."""
    firsts, seconds = onsets(labels, S1), onsets(labels, S2)
    if len(firsts) < 2:
        return
    period = np.median(np.diff(firsts))
    firsts = np.concatenate([[firsts[0] - period], firsts, [firsts[-1] + period]])
    for start, end in pairwise(firsts):
        inside = seconds[(seconds > start) & (seconds < end)]
        yield start, inside[0] if len(inside) else start + min(0.45 * period, 0.33 * RATE), end


def murmur_envelope(rng: Rng, labels: np.ndarray, kind: str) -> np.ndarray:
    """It is level, or swells and fades, over the same part of each cycle."""
    length = len(labels)
    first, last = (rng.uniform(*limits) for limits in MURMUR_SPANS[kind])
    peak, flatness = rng.uniform(0.1, 0.9), log_uniform(rng, 0.15, 1.5)
    if kind == "continuous":
        flatness = rng.uniform(0.7, 1.5)
    envelope = np.zeros(length, np.float32)
    for s1, s2, following in cycles(labels):
        anchors = [s1, s2, following, following + s2 - s1]
        start, end = np.interp([first, last], range(4), anchors)
        at = np.arange(max(int(start), 0), min(int(end), length))
        shape = np.interp(at, [start, start + peak * (end - start), end], [0, 1, 0]) ** flatness
        envelope[at] = np.maximum(envelope[at], shape * np.exp(rng.normal(0, 0.08)))
    if kind == "continuous" and rng.random() < 0.7:  # a shunt's flow slackens, and never stops
        envelope += rng.uniform(0.1, 0.5)
    return envelope


def murmur(rng: Rng, labels: np.ndarray) -> np.ndarray:
    """Turbulence, in one of the kinds that the guide is trained on."""
    kind = list(MURMUR_SPANS)[rng.choice(len(MURMUR_ODDS), p=MURMUR_ODDS)]
    envelope = murmur_envelope(rng, labels, kind)
    noise = band_noise(rng, len(labels), log_uniform(rng, 70, 420), rng.uniform(0.6, 2))
    return unit(noise * envelope)


def extra_sound(rng: Rng, labels: np.ndarray) -> np.ndarray:
    """S3, S4, a click in systole or a snap after S2, with a peak of about 1."""
    s1, s2, following = np.array(list(cycles(labels))).reshape(-1, 3).T
    kind = rng.choice(4, p=[0.4, 0.35, 0.15, 0.1])
    times = (
        s2 + np.minimum(rng.uniform(0.12, 0.2) * RATE, 0.5 * (following - s2)),
        following - np.minimum(rng.uniform(0.06, 0.14) * RATE, 0.4 * (following - s2)),
        s1 + rng.uniform(0.4, 0.7) * (s2 - s1),
        s2 + rng.uniform(0.07, 0.11) * RATE,
    )[kind]
    hertz = log_uniform(rng, *((30, 110) if kind < 2 else (90, 300)))
    sound = ring(rng, hertz, rng.uniform(0.006, 0.016) if kind < 2 else rng.uniform(0.002, 0.006))
    return strike(times, rng.uniform(0.8, 1.1, len(times)), sound / 0.37, len(labels))


def through_loudspeaker(rng: Rng, sound: np.ndarray) -> np.ndarray:
    """A small loudspeaker or a lossy codec adds a bright rasp that follows the sound's level."""
    level = ndimage.uniform_filter1d(np.abs(sound), int(rng.uniform(0.01, 0.04) * RATE))
    level = np.maximum(level - np.quantile(level, rng.uniform(0.2, 0.45)), 0)
    rasp = band_noise(rng, len(sound), log_uniform(rng, 250, 650), rng.uniform(0.7, 2))
    rasp = unit(rasp * level ** rng.uniform(0.3, 1))
    return unit(sound) + rasp * decibels(rng.uniform(-22, 6))


def valve_sound(rng: Rng, hertz: float, lasts_s: float) -> np.ndarray:
    """A few partials that ring, or that swell together under one smooth envelope."""
    count = int(lasts_s * STORED_RATE)
    sound = np.zeros(2 * count)
    if rng.random() < 0.35:
        along = np.arange(count) / count
        turns = hertz * lasts_s * along * (1 - rng.uniform(0, 0.25) * along)
        envelope = np.sin(np.pi * along ** rng.uniform(0.6, 1)) ** rng.uniform(2, 5)
        for partial in range(rng.integers(1, 4)):
            ratio = 1 + partial * rng.uniform(0.5, 1)
            sound[:count] += 0.5**partial * envelope * np.sin(2 * np.pi * ratio * turns)
        return sound
    for _ in range(3):
        decay_s = lasts_s * rng.uniform(0.05, 0.14)
        part = ring(rng, hertz * log_uniform(rng, 0.65, 1.9), decay_s, STORED_RATE)
        start = int(count * rng.uniform(0.05, 0.4))
        sound[start : start + len(part)] += rng.uniform(0.3, 2) * part
    return sound


def made_up_heart(rng: Rng) -> Heart:
    """Ten beats, at any rate from 28 to 250 a minute."""
    period = 60 / (log_uniform(rng, 28, 250) if rng.random() < 0.6 else rng.uniform(55, 100))
    systole = min(0.34 * period**0.6 * rng.uniform(0.72, 1.25), 0.5 * period, 0.46)
    width = min(rng.uniform(0.08, 0.13), 0.65 * systole)
    jitter = rng.uniform(0, 0.04) * (rng.random() < 0.7)
    beats = 0.2 + np.cumsum(period * (1 + jitter * rng.normal(size=10)))
    length = int((beats[-1] + period) * STORED_RATE)
    samples = rng.normal(0, log_uniform(rng, 1e-4, 5e-3), length)
    labels = np.full(length, DIASTOLE, np.uint8)
    pitch = log_uniform(rng, 40, 150)
    sounds = (
        (S1, 0, width, pitch, 1),
        (S2, systole, 0.8 * width, pitch * rng.uniform(1, 1.7), log_uniform(rng, 0.3, 2.5)),
    )
    for beat in beats:
        labels[span(beat, beat + systole)] = SYSTOLE
    for state, delay, lasts, hertz, gain in sounds:
        gains = gain * (1 + rng.uniform(0, 0.1) * rng.normal(size=10))
        sound = valve_sound(rng, hertz, lasts)
        samples += strike((beats + delay) * STORED_RATE, gains, sound, length)
        for beat in beats:
            labels[span(beat + delay, beat + delay + lasts)] = state
    starts = ((beats - 0.03) * STORED_RATE).astype(int)
    return Heart(unit(samples), labels, starts, "made up", False, True, 30)

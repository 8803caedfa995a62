"""Made-up recordings of a chest, in which every breath is known."""

import numpy as np

from ..corpus import Corpus
from ..guide import made_up_noises as noises
from ..guide.features import RATE
from ..guide.hearts import load_heart, splice
from ..guide.made_up_hearts import made_up_heart, murmur
from ..guide.made_up_lungs import adventitious
from ..guide.shapes import Rng, band_noise, decibels, log_uniform, unit, wander

SECONDS = 50
LENGTH = SECONDS * RATE


def breaths(rng: Rng) -> tuple[np.ndarray, np.ndarray]:
    """The sound, and the count of breaths so far at each sample."""
    period = 60 / (log_uniform(rng, 5, 90) if rng.random() < 0.55 else rng.uniform(13, 40))
    unevenness = rng.uniform(0, 0.2) * (rng.random() < 0.75)
    count = int(1.6 * SECONDS / period) + 4
    lengths = period * np.exp(unevenness * (rng.normal(size=count) + 0.6 * wander(rng, count, 4)))
    starts = np.cumsum(lengths) - lengths[0] * (1 + rng.random())
    phase = np.interp(np.arange(LENGTH) / RATE, starts, np.arange(count))
    whole, within = phase.astype(int), (phase % 1).astype(np.float32)

    turn = rng.uniform(0.25, 0.52)
    spans = ((0, turn * rng.uniform(0.85, 1)), (turn, turn + (1 - turn) * rng.uniform(0.4, 1)))
    out_gain = rng.choice([rng.uniform(0, 0.5), rng.uniform(0.5, 1.6)])
    if period < 4.8 and rng.random() < 0.35:  # on a quiet chest, only a moment of each breath in
        spans, out_gain = ((0, rng.uniform(0.15, 0.4)), spans[1]), rng.uniform(0, 0.12)
    centre_hz, octaves = log_uniform(rng, 110, 650), rng.uniform(0.7, 2.2)
    other_hz = centre_hz * np.exp(rng.choice([-1, 1], p=[0.75, 0.25]) * rng.uniform(0.1, 0.7))
    sound, swing = np.zeros(LENGTH, np.float32), rng.uniform(0, 0.45)
    for (first, last), gain, hertz in zip(spans, (1, out_gain), (centre_hz, other_hz), strict=True):
        along = np.clip((within - first) / (last - first), 0, 1) ** np.float32(
            rng.uniform(0.6, 1.4)
        )
        flow = np.abs(np.sin(np.pi * along)) ** np.float32(rng.uniform(0.4, 2)) * (along < 1)
        flow *= np.exp(swing * rng.normal(size=count + 1)).astype(np.float32)[whole]
        sound += gain * flow * band_noise(rng, LENGTH, hertz, octaves)
        if rng.random() < 0.12:
            sound += adventitious(rng, flow) * decibels(rng.uniform(-18, 0))
    return unit(sound), phase


class Chests:
    def __init__(self, corpus: Corpus) -> None:
        # Only hearts with little else in them: an unknown breath would be a wrong label.
        rows = (
            corpus.rows("children", clean="1")
            + corpus.rows("clinic", clean="1")
            + corpus.rows("clinic", pulsing="1")
        )
        self._hearts = [
            heart for row in rows if len((heart := load_heart(corpus, row)).cycle_starts) > 4
        ]
        self._sounds = {
            kind: [unit(corpus.audio_at(row, RATE)) for row in corpus.rows(kind)]
            for kind in ("noise", "speech")
        }

    def heart(self, rng: Rng, length: int = LENGTH) -> np.ndarray:
        made_up = rng.random() < 0.4
        heart = made_up_heart(rng) if made_up else self._hearts[rng.integers(len(self._hearts))]
        samples, labels = (part[::2] for part in splice(heart, 2 * length, rng, shuffled=True))
        if rng.random() < (0.45 if made_up else 0.1):
            samples = unit(samples) + murmur(rng, labels) * decibels(rng.uniform(-15, 6))
        return unit(samples)

    def noise(self, rng: Rng) -> np.ndarray:
        kind = rng.choice(7, p=[0.18, 0.2, 0.1, 0.24, 0.14, 0.07, 0.07])
        if kind < 2:
            pool = self._sounds[("noise", "speech")[kind]]
            sound = np.concatenate([pool[index] for index in rng.integers(len(pool), size=20)])
            if kind == 1:
                sound = np.interp(
                    np.arange(LENGTH) * log_uniform(rng, 0.6, 1.7), np.arange(len(sound)), sound
                )
            sound = unit(sound[:LENGTH].astype(np.float32))
            return in_phrases(rng, sound) if kind == 1 and rng.random() < 0.6 else sound
        make = (noises.voice, slow_train, handling, noises.hum, noises.rumble)[kind - 2]
        return unit(make(rng, LENGTH))

    def recording(self, rng: Rng, breathes: bool) -> tuple[np.ndarray, np.ndarray]:
        sound, phase = (
            breaths(rng) if breathes else (np.zeros(LENGTH, np.float32), np.zeros(LENGTH))
        )
        has_heart = rng.random() < (0.8 if breathes else 0.5)
        if has_heart:
            sound = sound + self.heart(rng) * decibels(rng.uniform(-8, 18))
        if rng.random() < (0.4 if breathes or has_heart else 0.92):
            sound = sound + self.noise(rng) * decibels(
                rng.uniform(-25, 5) if breathes or has_heart else 10
            )
        return sound + unit(noises.hiss(rng, LENGTH)) * decibels(
            rng.uniform(-45, 2 if breathes else -5)
        ), phase


def in_phrases(rng: Rng, speech: np.ndarray) -> np.ndarray:
    """Speakers pause about as often as they breathe."""
    phase = np.arange(len(speech)) / RATE / rng.uniform(1.5, 4) + 0.25 * wander(
        rng, len(speech), 20
    )
    return speech * (phase % 1 < rng.uniform(0.5, 0.8))


def slow_train(rng: Rng, length: int) -> np.ndarray:
    """Clicks, pops, beeps or taps, as far apart as breaths are."""
    return noises.train(rng, length, log_uniform(rng, 0.4, 6))


def beeps(rng: Rng) -> np.ndarray:
    """A tone, on and off, as from a monitor."""
    time, period = np.arange(LENGTH) / RATE, log_uniform(rng, 0.5, 5)
    is_on = (time + rng.uniform(0, period)) % period < min(rng.uniform(0.05, 0.5), 0.6 * period)
    tone = np.sin(2 * np.pi * log_uniform(rng, 120, 1900) * time)
    tone = np.clip(tone * rng.choice([1, 1, 3]), -1, 1)
    return noises.over_hiss(rng, (is_on * tone).astype(np.float32))


def handling(rng: Rng, length: int) -> np.ndarray:
    """Knocks, and the rubbing of the chest piece."""
    rubs = np.maximum(wander(rng, length, rng.integers(30, 200)) - rng.uniform(0.8, 1.6), 0)
    rubbing = band_noise(rng, length, log_uniform(rng, 100, 900), 2) * rubs
    return unit(rubbing) + noises.knocks(rng, length) * log_uniform(rng, 0.1, 2)

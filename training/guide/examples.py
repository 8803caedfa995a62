"""Random training examples: a heart, something in its way, and a stethoscope to hear both."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from ..corpus import Corpus
from . import synthetic
from .features import BINS, FFT_SIZE, HOP, RATE, features, spectra
from .hearts import ANY_STATE, NO_HEART, S2, STORED_RATE, Heart, load_heart, splice
from .synthetic import Rng, log_uniform, wander

FRAMES = 480
LENGTH = FRAMES * HOP
HERTZ = np.maximum(np.arange(BINS) * RATE / FFT_SIZE, 8)
TRUE_HEART_DB = 12.5  # with less contrast, a recording holds too much else to be a mask's target


class Example(NamedTuple):
    features: np.ndarray
    labels: np.ndarray
    # With these, the error of a mask m is sum(m * m * power - 2 * m * overlap) + heart_power.
    power: np.ndarray
    overlap: np.ndarray
    heart_power: np.ndarray
    mask_weight: np.float32
    murmur_weight: np.float32


def unit(values: np.ndarray) -> np.ndarray:
    return values / np.float32(np.sqrt(np.vdot(values, values).real / values.size) + 1e-12)


def decibels(value: float) -> np.float32:
    return np.float32(10 ** (value / 20))


def equaliser(rng: Rng, spread_db: float) -> np.ndarray:
    knots = rng.integers(4, 12)
    curve = np.interp(np.log(HERTZ), np.linspace(3, 7.6, knots), rng.normal(0, spread_db, knots))
    return (10 ** (curve / 20)).astype(np.float32)


def stethoscope(rng: Rng) -> np.ndarray:
    """A frequency response: most often the microphone's, at times a phone's or a muffled one."""
    response = equaliser(rng, rng.uniform(0, 4))
    corner = rng.choice([10, 60, log_uniform(rng, 60, 350)], p=[0.25, 0.6, 0.15])
    response = response / np.sqrt(1 + (corner / HERTZ) ** 4)
    if rng.random() < 0.2:
        response /= np.sqrt(1 + (HERTZ / log_uniform(rng, 250, 1500)) ** rng.choice([6.0, 16, 50]))
    return response.astype(np.float32)


def resample(samples: np.ndarray, positions: np.ndarray) -> np.ndarray:
    whole = positions.astype(np.intp)
    left = samples[whole]
    return left + (samples[whole + 1] - left) * (positions - whole).astype(np.float32)


def dropouts(rng: Rng) -> np.ndarray:
    """False where a packet was lost, or the microphone had not started."""
    kept = np.ones(LENGTH, bool)
    if rng.random() < 0.1:
        packet = RATE // 50
        for start in rng.integers(LENGTH, size=rng.integers(3, 36)):
            kept[start : start + packet * rng.choice([1, 2, 5, 15], p=[0.8, 0.14, 0.05, 0.01])] = 0
    if rng.random() < 0.03:
        kept[: rng.integers(RATE)] = False
    return kept


class Examples:
    def __init__(self, corpus: Corpus) -> None:
        rows = corpus.rows("children") + corpus.rows("adults")
        hearts = [load_heart(corpus, row) for row in rows]
        self.hearts = [heart for heart in hearts if len(heart.cycle_starts) > 3]
        self.lungs = [self.load(corpus, row) for row in corpus.rows("lungs")]
        self.noises = [self.load(corpus, row) for row in corpus.rows("noise")]
        # Adults and murmurs are few, so they are drawn more often.
        self.any_odds = np.array([1 + h.adult + 0.5 * h.murmur for h in self.hearts])
        contrast = np.array([heart.contrast_db for heart in self.hearts])
        self.clean_odds = self.any_odds * (contrast >= TRUE_HEART_DB) * (1 + (contrast >= 15))

    @staticmethod
    def load(corpus: Corpus, row: dict[str, str]) -> np.ndarray:
        samples = corpus.audio_at(row, STORED_RATE)
        return unit(samples - samples.mean()).astype(np.float32)

    def heart_sound(self, heart: Heart, rng: Rng, made_up: bool) -> tuple[np.ndarray, np.ndarray]:
        speed = log_uniform(rng, *((0.72, 1.75) if heart.adult else (0.62, 1.45)))
        if made_up or rng.random() < 0.4:
            speed = log_uniform(rng, 0.9, 1.11)
        positions = np.arange(LENGTH) * (speed * STORED_RATE / RATE)
        samples, labels = splice(heart, int(positions[-1]) + 2, rng)
        samples, labels = resample(samples, positions), labels[positions.astype(np.intp)]
        if rng.random() < 0.3:
            second = np.convolve(labels[::HOP] == S2, np.ones(3) / 3, "same")
            second = np.interp(np.arange(LENGTH) / HOP, np.arange(FRAMES), second)
            samples *= np.exp(rng.normal(0, 0.5) * second).astype(np.float32)
        if rng.random() < 0.12:  # a chest piece or a room that rings
            decay = np.exp(-np.arange(400) / (RATE * rng.uniform(0.002, 0.015)))
            samples = signal.oaconvolve(samples, rng.normal(size=400) * decay)[:LENGTH]
        return unit(samples) * rng.choice([-1, 1]), labels

    def recorded(self, pool: list[np.ndarray], rng: Rng, slowest: float) -> np.ndarray:
        samples = pool[rng.integers(len(pool))]
        step = log_uniform(rng, slowest, 1.4) * STORED_RATE / RATE
        last = len(samples) - 2
        travelled = rng.uniform(0, 2 * last) + np.arange(LENGTH) * step
        return unit(resample(samples, np.abs(travelled % (2 * last) - last)))

    def lung_sound(self, rng: Rng) -> np.ndarray:
        if rng.random() < 0.85:
            sound = self.recorded(self.lungs, rng, 0.7)
        else:
            sound = synthetic.breath(rng, LENGTH)
        extra = rng.random()
        if extra < 0.16:
            added = (synthetic.wheeze if extra < 0.08 else synthetic.crackles)(rng, LENGTH)
        elif extra < 0.3:
            added = self.recorded(self.lungs, rng, 0.7)
        else:
            return sound
        return unit(sound) + unit(added) * decibels(rng.uniform(-10, 6))

    def interference(self, rng: Rng, odds: list[float]) -> tuple[np.ndarray, float]:
        """A sound, and the lowest heart-to-sound ratio at which the heart can still be heard."""
        kind = rng.choice(6, p=odds)
        if kind == 0:
            return self.lung_sound(rng), -13
        if kind == 1:
            return self.recorded(self.noises, rng, 0.5), -12
        made_up = (synthetic.hiss, synthetic.hum, synthetic.knocks, synthetic.ticks)[kind - 2]
        sound = unit(made_up(rng, LENGTH))
        if kind > 2:
            sound = sound + unit(synthetic.hiss(rng, LENGTH)) * decibels(rng.uniform(-55, -15))
        return sound, (-15, -18, -8, -10)[kind - 2]

    def without_heart(self, rng: Rng) -> Example:
        other, _ = self.interference(rng, [0.22, 0.52, 0.08, 0.04, 0.07, 0.07])
        heard = unit(spectra(other * dropouts(rng)) * equaliser(rng, 4) * stethoscope(rng))
        return package(heard, 0 * heard, np.full(FRAMES, NO_HEART, np.uint8), 0.1, 0)

    def with_heart(self, rng: Rng, clean: bool) -> Example:
        odds = self.clean_odds if clean else self.any_odds
        made_up = rng.random() < 0.05
        heart = self.hearts[rng.choice(len(odds), p=odds / odds.sum())]
        if made_up:
            heart = synthetic.made_up_heart(rng)
        sound, labels = self.heart_sound(heart, rng, made_up)
        murmur = heart.murmur
        if not murmur and rng.random() < (0.3 if made_up else 0.07):
            sound = sound + synthetic.murmur(rng, labels) * decibels(rng.uniform(-12, 4))
            murmur = True
        labels = labels[::HOP].copy()

        if clean:
            other, lowest = self.interference(rng, [0.76, 0.1, 0.09, 0.02, 0.02, 0.01])
            ratio_db = rng.uniform(lowest, 7) if rng.random() < 0.9 else rng.uniform(7, 25)
        else:
            other, lowest = self.interference(rng, [0.4, 0.2, 0.25, 0.06, 0.07, 0.02])
            lowest += np.clip(12 - heart.contrast_db, 0, 10)
            ratio_db = rng.uniform(lowest, 15) if rng.random() < 0.6 else rng.uniform(20, 60)

        kept, response = dropouts(rng), stethoscope(rng)
        heart_heard = unit(spectra(sound * kept) * (equaliser(rng, rng.uniform(0, 5)) * response))
        other_heard = unit(spectra(other * kept) * (equaliser(rng, rng.uniform(0, 5)) * response))
        other_heard *= decibels(-ratio_db)
        if rng.random() < 0.07:
            lift_off(heart_heard, labels, rng)
        if rng.random() < 0.15:
            pressure = np.exp(0.5 * wander(rng, FRAMES, 6)).astype(np.float32)[:, None]
            heart_heard, other_heard = heart_heard * pressure, other_heard * pressure
        heard = heart_heard + other_heard
        if not clean and rng.random() < 0.08:
            mixed = unit(unit(sound) + unit(other) * decibels(-ratio_db)) * kept
            limit = rng.uniform(0.4, 3)
            heard = unit(spectra(np.clip(mixed, -limit, limit)) * response)
        if rng.random() < 0.4:  # the converter's own noise
            floor = rng.standard_normal((FRAMES, 2 * BINS), np.float32).view(np.complex64)
            heard = heard + floor * decibels(rng.uniform(-65, -30)) * kept[::HOP, None]
        return package(heard, heart_heard, labels, clean, clean and murmur)

    def batch(self, rng: Rng) -> Example:
        examples = [self.with_heart(rng, clean=index < 6) for index in range(10)]
        examples.append(self.without_heart(rng))
        examples.append(
            self.without_heart(rng) if rng.random() < 0.5 else self.with_heart(rng, False)
        )
        return Example(*(np.stack(column) for column in zip(*examples, strict=True)))  # type: ignore[arg-type]


def lift_off(heart: np.ndarray, labels: np.ndarray, rng: Rng) -> None:
    """Take the stethoscope off the chest, or put it on, part of the way through."""
    frame = int(rng.integers(FRAMES // 5, 4 * FRAMES // 5))
    gone = slice(frame, None) if rng.random() < 0.6 else slice(frame)
    heart[gone] = 0
    labels[gone] = NO_HEART
    labels[frame - 8 : frame + 50] = ANY_STATE


def package(
    heard: np.ndarray, heart: np.ndarray, labels: np.ndarray, mask_weight: float, murmur: float
) -> Example:
    heard, heart = heard.astype(np.complex64), heart.astype(np.complex64)
    power = heard.real**2 + heard.imag**2
    overlap = heard.real * heart.real + heard.imag * heart.imag
    heart_power = (heart.real**2 + heart.imag**2).sum(axis=1)
    labels[: int((power.sum(axis=1) > 0).argmax())] = ANY_STATE
    weights = np.float32(mask_weight), np.float32(murmur)
    return Example(features(power), labels, power, overlap, heart_power, *weights)

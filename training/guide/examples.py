"""Random training examples: a heart, lungs and a noise, and a stethoscope to hear them."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from .features import HOP, RATE, features, spectra
from .hearts import ANY_STATE, NO_HEART
from .shapes import Rng, decibels, log_uniform, unit, wander
from .sources import FRAMES, LENGTH, HeartSound, Sources

HERTZ = np.maximum(fft.rfftfreq(LENGTH, 1 / RATE), 1).astype(np.float32)
LOG_HERTZ = np.log(np.maximum(HERTZ, 8))
SILENCE = np.zeros(LENGTH, np.float32)
REUSES = 3  # making a sound costs more than mixing it

# The odds of each noise: beside a heart that a mask is scored on, beside any heart, and alone.
NOISE_ODDS = {
    "voice": (0.62, 0.22, 0.22),
    "everyday": (0.2, 0.2, 0.4),
    "hiss": (0.08, 0.24, 0.05),
    "rumble": (0.04, 0.17, 0.04),
    "hum": (0.02, 0.06, 0.02),
    "knocks": (0.03, 0.08, 0.05),
    "train": (0.01, 0.03, 0.22),
}


class Weights(NamedTuple):
    """How much each term of losses.py counts for an example."""

    heart: float = 0
    murmur: float = 0
    lung: float = 0
    noise: float = 0
    heart_kept: float = 0
    lung_kept: float = 0


class Example(NamedTuple):
    features: np.ndarray
    labels: np.ndarray
    frames: np.ndarray
    mixture: np.ndarray
    heart: np.ndarray
    noise: np.ndarray
    weights: np.ndarray


@cache
def _knot_weights(knots: int) -> np.ndarray:
    places = np.linspace(3, 7.6, knots)
    return np.array([np.interp(LOG_HERTZ, places, knot) for knot in np.eye(knots)], np.float32)


def equaliser(rng: Rng, spread_db: float) -> np.ndarray:
    knots = int(rng.integers(4, 12))
    return np.exp(rng.normal(0, spread_db / 8.686, knots).astype("f") @ _knot_weights(knots))


def stethoscope(rng: Rng) -> np.ndarray:
    """A frequency response: most often the microphone's, at times a phone's or a muffled one."""
    corner = rng.choice([10, 60, log_uniform(rng, 60, 350)], p=[0.27, 0.58, 0.15])
    s = 1j * HERTZ / np.float32(corner)
    response = equaliser(rng, rng.uniform(0, 4)) * s * s / (s * s + 2**0.5 * s + 1)
    if rng.random() < 0.2:
        above = np.minimum(LOG_HERTZ - np.float32(np.log(log_uniform(rng, 250, 1500))), 1.5)
        response /= np.sqrt(1 + np.exp(above * np.float32(rng.choice([6, 16, 50]))))
    return response


def dropouts(rng: Rng) -> np.ndarray:
    """False where a packet was lost, or the microphone had not started."""
    kept = np.ones(LENGTH, bool)
    if rng.random() < 0.08:
        packet = RATE // 50
        for start in rng.integers(LENGTH, size=rng.integers(3, 36)):
            kept[start : start + packet * rng.choice([1, 2, 5, 15], p=[0.8, 0.14, 0.05, 0.01])] = 0
    if rng.random() < 0.03:
        kept[: rng.integers(RATE)] = False
    return kept


def lift_off(heart: np.ndarray, labels: np.ndarray, rng: Rng) -> None:
    """Take the stethoscope off the chest, or put it on, part of the way through."""
    frame = int(rng.integers(FRAMES // 5, 4 * FRAMES // 5))
    leaves = rng.random() < 0.6
    fade = np.clip(np.arange(LENGTH) / HOP - frame, 0, 1)
    heart *= 1 - fade if leaves else fade
    labels[slice(frame, None) if leaves else slice(frame)] = NO_HEART
    labels[frame - 8 : frame + 50] = ANY_STATE


class Examples:
    """Draws batches. Each sound serves a few examples, at other levels and in other company."""

    def __init__(self, sources: Sources, rng: Rng) -> None:
        self._sources, self._rng = sources, rng
        self._spare: dict[tuple[Any, ...], list[Any]] = {}

    def batch(self) -> Example:
        rng = self._rng
        examples = [self._with_lungs() for _ in range(5)]
        examples += [self._with_lungs_and_noise() for _ in range(2)]
        examples += [self._any_heart() for _ in range(4)]
        examples += [self._uneven_heart() for _ in range(3)]
        examples.append(self._in_white_noise())
        examples += [self._heart_alone(), self._noise_alone(), self._lungs_without_heart()]
        last = (self._heart_alone, self._noise_alone, self._any_heart)
        examples.append(last[rng.choice(3, p=[0.4, 0.3, 0.3])]())
        return Example(*(np.stack(column) for column in zip(*examples, strict=True)))

    def _draw(self, make: Callable[..., Any], *kind: str) -> Any:
        spare = self._spare.setdefault((make, *kind), [])
        if len(spare) < 8 * REUSES and (not spare or self._rng.random() < 0.6):
            spare += [make(self._rng, *kind)] * REUSES
        return spare.pop(self._rng.integers(len(spare)))

    def _heard(self, spectrum: np.ndarray, response: np.ndarray, level_db: float = 0) -> np.ndarray:
        own = equaliser(self._rng, self._rng.uniform(0, 5))
        return unit(fft.irfft(spectrum * (response * own))) * decibels(level_db)

    def _lungs(self, response: np.ndarray, level_db: float) -> np.ndarray:
        return self._heard(self._draw(self._sources.lungs), response, level_db)

    def _noise(self, response: np.ndarray, company: int) -> tuple[np.ndarray, float]:
        odds = [each[company] for each in NOISE_ODDS.values()]
        kind = list(NOISE_ODDS)[self._rng.choice(len(odds), p=odds)]
        noise = self._draw(self._sources.noise, kind)
        return self._heard(noise.spectrum, response), noise.lowest_db

    def _with_lungs(self) -> Example:
        rng, response = self._rng, self._draw(stethoscope)
        heart = self._draw(self._sources.heart, "true")
        level_db = rng.uniform(-7, 13) if rng.random() < 0.92 else rng.uniform(-25, -7)
        lungs, noise = self._lungs(response, level_db), SILENCE
        if rng.random() < 0.08:
            rumble = self._draw(self._sources.noise, "rumble").spectrum
            noise = self._heard(rumble, response, level_db + rng.uniform(-15, 0))
        weights = Weights(heart=1, murmur=heart.murmur, noise=0.15)
        return self._mix(heart, response, lungs, noise, weights)

    def _with_lungs_and_noise(self) -> Example:
        rng, response = self._rng, self._draw(stethoscope)
        heart = self._draw(self._sources.heart, "true")
        noise, lowest_db = self._noise(response, 0)
        if rng.random() < 0.15:
            noise *= decibels(-rng.uniform(lowest_db, 5))
            return self._mix(heart, response, SILENCE, noise, Weights(heart=0.7, noise=0.3))
        lungs = self._lungs(response, rng.uniform(-6, 6))
        noise *= decibels(rng.uniform(-8, 7))
        return self._mix(heart, response, lungs, noise, Weights(heart=0.7, lung=1))

    def _any_heart(self) -> Example:
        rng, response = self._rng, self._draw(stethoscope)
        heart = self._draw(self._sources.heart, "any")
        is_lung = rng.random() < 0.3
        other, lowest_db = (self._lungs(response, 0), -13) if is_lung else self._noise(response, 1)
        lowest_db += np.clip(12 - heart.contrast_db, 0, 10)
        other *= decibels(-rng.uniform(*((lowest_db, 15) if rng.random() < 0.6 else (20, 60))))
        lungs, noise = (other, SILENCE) if is_lung else (SILENCE, other)
        return self._mix(heart, response, lungs, noise, Weights(noise=0.15), may_clip=True)

    def _uneven_heart(self) -> Example:
        """No rhythm says where its beats are, so the noise is less than with a steady one."""
        rng, response = self._rng, self._draw(stethoscope)
        heart = self._sources.heart(rng, "uneven")
        other = self._lungs(response, 0) if rng.random() < 0.5 else self._noise(response, 1)[0]
        other *= decibels(-rng.uniform(*((-2, 15) if rng.random() < 0.3 else (20, 60))))
        return self._mix(heart, response, other, SILENCE, Weights())

    def _in_white_noise(self) -> Example:
        """A microphone's own hiss: over a heart that only its rhythm gives away, or over none."""
        rng, response = self._rng, self._draw(stethoscope)
        heart = self._draw(self._sources.heart, "true") if rng.random() < 0.85 else None
        hiss = rng.standard_normal(LENGTH, np.float32) * decibels(rng.uniform(9, 22))
        return self._mix(heart, response, SILENCE, hiss, Weights())

    def _heart_alone(self) -> Example:
        rng, response = self._rng, self._draw(stethoscope)
        heart, noise = self._draw(self._sources.heart, "pulsing"), SILENCE
        if heart.contrast_db >= 15 and rng.random() < 0.35:
            rumble = self._draw(self._sources.noise, "rumble").spectrum
            noise = self._heard(rumble, response * (HERTZ < 150), rng.uniform(-15, 8))
        return self._mix(heart, response, SILENCE, noise, Weights(heart_kept=1))

    def _noise_alone(self) -> Example:
        response = self._draw(stethoscope)
        noise, _ = self._noise(response, 2)
        return self._mix(None, response, SILENCE, noise, Weights(heart=0.1, noise=0.15))

    def _lungs_without_heart(self) -> Example:
        rng, response = self._rng, self._draw(stethoscope)
        lungs = self._lungs(response, 0)
        if rng.random() < 0.6:
            return self._mix(None, response, lungs, SILENCE, Weights(heart=0.1, lung_kept=1))
        noise = self._noise(response, 0)[0] * decibels(rng.uniform(-8, 8))
        return self._mix(None, response, lungs, noise, Weights(heart=0.1, lung=0.6))

    def _mix(
        self,
        source: HeartSound | None,
        response: np.ndarray,
        lungs: np.ndarray,
        noise: np.ndarray,
        weights: Weights,
        may_clip: bool = False,
    ) -> Example:
        rng = self._rng
        heart, labels = SILENCE, np.full(FRAMES, NO_HEART, np.uint8)
        if source:
            heart, labels = self._heard(source.spectrum, response), source.labels.copy()
            if not weights.heart_kept and rng.random() < 0.06:
                lift_off(heart, labels, rng)
        if rng.random() < 0.35:  # the converter's own noise
            faint_db = rng.uniform(-70, -50 if weights.heart_kept else -30)
            noise = noise + rng.standard_normal(LENGTH, np.float32) * decibels(faint_db)
        gain = dropouts(rng).astype(np.float32)
        if rng.random() < 0.15:  # the pressure on the chest piece
            gain *= np.exp(0.5 * wander(rng, LENGTH, 6))
        mixture = (heart + lungs + noise) * gain
        if may_clip and rng.random() < 0.08:
            limit = rng.uniform(0.4, 3)
            mixture, weights = np.clip(unit(mixture), -limit, limit), Weights()
        labels[: int((gain > 0).argmax()) // HOP] = ANY_STATE
        frames, terms = spectra(mixture), np.array(weights, np.float32)
        return Example(features(frames), labels, frames, mixture, heart * gain, noise * gain, terms)

"""Made-up breaths, wheezes and crackles."""

import numpy as np

from .features import RATE
from .shapes import Rng, band_noise, decibels, log_uniform, ring, strike, unit, wander


def breath_envelope(rng: Rng, length: int) -> np.ndarray:
    turns = np.arange(length) / RATE * log_uniform(rng, 8, 65) / 60 + rng.random()
    flow = np.sin(2 * np.pi * (turns + 0.08 * wander(rng, length, 6)))
    return np.abs(flow) ** rng.uniform(0.5, 2) * np.where(flow > 0, 1, rng.random())


def breath(rng: Rng, envelope: np.ndarray) -> np.ndarray:
    noise = band_noise(rng, len(envelope), log_uniform(rng, 90, 600), rng.uniform(0.6, 2))
    return noise * (envelope + log_uniform(rng, 0.005, 0.3))


def wheeze(rng: Rng, envelope: np.ndarray) -> np.ndarray:
    """One to three airways that sing, each with weak overtones. Low ones are rhonchi."""
    length = len(envelope)
    sound = np.zeros(length, np.float32)
    for _ in range(rng.choice([1, 2, 3], p=[0.6, 0.25, 0.15])):
        glide = log_uniform(rng, 0.005, 0.15) * wander(rng, length, rng.integers(8, 30))
        pitch = log_uniform(rng, 80, 900) * np.exp(glide + rng.normal(0, 0.1) * envelope)
        phase = (2 * np.pi * (np.cumsum(pitch) / RATE % 1)).astype(np.float32)
        fall = rng.uniform(0, 0.6)
        partials = range(1, min(5, int(RATE / 2 / pitch.max())) + 1)
        tone = sum(fall ** (k - 1) * np.sin(k * phase) for k in partials)
        sound += tone * np.maximum(envelope - rng.uniform(0, 0.6), 0) ** rng.uniform(0.3, 1)
    return sound


def crackles(rng: Rng, envelope: np.ndarray) -> np.ndarray:
    length = len(envelope)
    sound = np.zeros(length, np.float32)
    usual_hz, per_second = log_uniform(rng, 110, 700), log_uniform(rng, 3, 50)
    for _ in range(3):
        times = np.flatnonzero(rng.random(length) < envelope**2 * per_second / RATE)
        hertz = usual_hz * log_uniform(rng, 0.75, 1.35)
        crack = ring(rng, hertz, rng.uniform(0.3, 1.2) / hertz)
        crack = crack[rng.integers(2) * np.abs(crack).argmax() :]  # some start at once
        sound += strike(times, rng.normal(size=len(times)), crack, length)
    return sound


def adventitious(rng: Rng, envelope: np.ndarray) -> np.ndarray:
    return unit((wheeze if rng.random() < 0.55 else crackles)(rng, envelope))


def made_up_lungs(rng: Rng, length: int) -> np.ndarray:
    envelope = breath_envelope(rng, length)
    sound = unit(breath(rng, envelope))
    if rng.random() < 0.5:
        sound = sound + adventitious(rng, envelope) * decibels(rng.uniform(-8, 20))
    return sound

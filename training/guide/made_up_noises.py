"""Made-up sounds of the room and of the device."""

import numpy as np
from scipy import signal

from .features import RATE
from .shapes import Rng, band_noise, decibels, log_uniform, ring, strike, unit, wander


def over_hiss(rng: Rng, sound: np.ndarray) -> np.ndarray:
    return unit(sound) + unit(hiss(rng, len(sound))) * decibels(rng.uniform(-55, -8))


def hiss(rng: Rng, length: int) -> np.ndarray:
    if rng.random() < 0.65:
        return rng.standard_normal(length, np.float32)
    return band_noise(rng, length, log_uniform(rng, 20, 800), rng.uniform(1, 3))


def rumble(rng: Rng, length: int) -> np.ndarray:
    """A building, or the muscles of the hand that holds the chest piece."""
    noise = band_noise(rng, length, log_uniform(rng, 25, 90), rng.uniform(0.4, 1.2))
    return noise * np.exp(rng.uniform(0, 0.5) * wander(rng, length, 25))


def hum(rng: Rng, length: int) -> np.ndarray:
    phase = 2 * np.pi * (rng.choice([50, 60]) + rng.normal(0, 0.1)) * np.arange(length) / RATE
    phase = (phase % (2 * np.pi)).astype(np.float32)
    overtones = [
        rng.random() ** 2 / k * np.sin(k * phase + k) for k in range(2, rng.integers(2, 8))
    ]
    return over_hiss(rng, np.sin(phase) + sum(overtones))


def knocks(rng: Rng, length: int) -> np.ndarray:
    """A hand on the chest piece."""
    times = rng.integers(length, size=rng.integers(1, 14))
    sound = ring(rng, log_uniform(rng, 30, 400), log_uniform(rng, 0.003, 0.04))
    return over_hiss(rng, strike(times, np.exp(rng.normal(size=len(times))), sound, length))


def machine_sound(rng: Rng) -> np.ndarray:
    """A click, pop, beep, tap or tick."""
    decay_s = log_uniform(rng, 0.001, 0.04)
    time = np.arange(int(7 * decay_s * RATE) + 2) / RATE
    dying = np.exp(-time / decay_s)
    kind = rng.integers(7)
    if kind == 0:
        return np.ones(rng.integers(1, 4))
    if kind == 1:
        return (dying, np.hanning(len(time) // 7 + 3), np.ones(len(time) // 7))[rng.integers(3)]
    if kind == 2:
        return dying * rng.normal(size=len(time))
    if kind == 3:
        gate = signal.windows.tukey(int(log_uniform(rng, 0.02, 0.3) * RATE), rng.random() ** 2)
        return gate * np.sin(2 * np.pi * log_uniform(rng, 180, 1900) * np.arange(len(gate)) / RATE)
    if kind == 4:
        return ring(rng, log_uniform(rng, 350, 1900), log_uniform(rng, 0.0005, 0.03))
    angle = 2 * np.pi * log_uniform(rng, 40, 900) * time
    return dying * np.sin(angle + rng.integers(2) * rng.uniform(0, 6))


def train(rng: Rng, length: int, period_s: float | None = None) -> np.ndarray:
    """Clocks, monitors, fingers and faulty links: regular, but no heart."""
    period = (period_s or log_uniform(rng, 0.25, 1.4 if rng.random() < 0.75 else 4)) * RATE
    times = np.arange(rng.random() * period, length - 1, period)
    sloppy = rng.random() < 0.4
    times += sloppy * rng.uniform(0, 0.03) * period * rng.normal(size=len(times))
    gains = np.exp(sloppy * rng.uniform(0, 0.25) * rng.normal(size=len(times)))
    if rng.random() < 0.25:
        gains[::2] *= rng.uniform(0.4, 1)
    return over_hiss(rng, strike(times, gains, machine_sound(rng), length))


def utterance(rng: Rng, length: int, pitch_hz: float, tract: float) -> np.ndarray:
    """Harmonics of a gliding pitch, through three moving formants."""
    along = np.linspace(0, 1, length, dtype=np.float32)
    contour = rng.normal(0, 0.08) - rng.normal(0.08, 0.12) * along + 0.04 * wander(rng, length, 5)
    pitch = pitch_hz * np.exp(contour + rng.uniform(0, 0.012) * wander(rng, length, length // 40))
    phase = (2 * np.pi * (np.cumsum(pitch) / RATE % 1)).astype(np.float32)
    orders = np.arange(1, max(int(RATE / 2 / pitch.max()), 1) + 1, dtype=np.float32)[:, None]
    hertz = orders * pitch.astype(np.float32)
    gains = np.ones_like(hertz) * orders ** np.float32(-rng.uniform(0.5, 1.6))
    for low, high in ((280, 800), (850, 2200), (2300, 3000)):
        start, end = (tract * log_uniform(rng, low, high) for _ in range(2))
        ratio = hertz / (start + (end - start) * along)
        gains /= np.sqrt((1 - ratio**2) ** 2 + (ratio * rng.uniform(0.1, 0.3)) ** 2)
    voiced = unit((gains * np.sin(orders * phase + 0.3 * orders**1.5)).sum(axis=0))
    swell = np.abs(np.sin(np.pi * along ** rng.uniform(0.5, 1))) ** rng.uniform(0.3, 1.5)
    aspiration = rng.standard_normal(length, np.float32) * log_uniform(rng, 0.005, 0.15)
    return (voiced + aspiration) * swell * np.exp(0.25 * wander(rng, length, 6))


def voice(rng: Rng, length: int) -> np.ndarray:
    """Someone who talks, or a baby who cries."""
    crying = rng.random() < 0.3
    pitch_hz = log_uniform(rng, *((320, 600) if crying else (85, 270)))
    tract = rng.uniform(1.5, 2.2) if crying else rng.uniform(0.9, 1.25)
    pause_s = log_uniform(rng, 0.04, 0.5)
    sound = np.zeros(length + 2 * RATE, np.float32)
    at = rng.integers(RATE // 2)
    while at < length:
        lasts = int(log_uniform(rng, *((0.25, 1.6) if crying else (0.12, 0.5))) * RATE)
        sound[at : at + lasts] = utterance(rng, lasts, pitch_hz, tract) * log_uniform(rng, 0.5, 1.5)
        at += lasts + int(rng.exponential(pause_s) * RATE)
    return unit(sound[:length]) + unit(hiss(rng, length)) * decibels(rng.uniform(-60, -25))

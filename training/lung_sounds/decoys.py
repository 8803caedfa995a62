"""Made-up sounds that most resemble a wheeze or crackles, and are neither."""

import numpy as np
from scipy import fft, signal

from ..guide import made_up_noises as noises
from ..guide.features import RATE
from ..guide.shapes import Rng, band_noise, decibels, log_uniform, strike, unit, wander
from .plan import LENGTH

HERTZ = fft.rfftfreq(LENGTH, 1 / RATE).astype(np.float32)


def muffled(sound: np.ndarray, corner_hz: float, order: int) -> np.ndarray:
    return fft.irfft(fft.rfft(sound) / np.sqrt(1 + (HERTZ / np.float32(corner_hz)) ** (2 * order)))


def own_voice(rng: Rng) -> np.ndarray:
    """An adult who sighs, groans or says "ah", as heard through their own chest."""
    sound, pitch_hz = np.zeros(LENGTH + 4 * RATE, np.float32), log_uniform(rng, 90, 250)
    lasts_s, period_s = log_uniform(rng, 0.15, 1.2), log_uniform(rng, 1.3, 5)
    for start_s in np.arange(rng.uniform(0, period_s), LENGTH / RATE, period_s):
        at, lasts = int(start_s * RATE), int(lasts_s * log_uniform(rng, 0.6, 1.6) * RATE)
        sound[at : at + lasts] = noises.utterance(rng, lasts, pitch_hz, 1) * rng.uniform(0.3, 1)
    return unit(muffled(sound[:LENGTH], log_uniform(rng, 250, 900), int(rng.integers(2, 4))))


def motor(rng: Rng) -> np.ndarray:
    """A saw, a siren or an animal's call: many overtones of a pitch that slides."""
    slide = log_uniform(rng, 0.02, 0.4) * wander(rng, LENGTH, rng.integers(4, 40))
    pitch = log_uniform(rng, 50, 700) * np.exp(slide)
    phase = (2 * np.pi * (np.cumsum(pitch) / RATE % 1)).astype(np.float32)
    slope, sound = rng.uniform(0, 1.3), np.zeros(LENGTH, np.float32)
    for order in range(1, min(int(RATE / 2 / pitch.min()) + 1, 16)):
        gain = np.float32(rng.lognormal(0, 0.8) / order**slope)
        sound += gain * np.sin(order * phase) * (order * pitch < RATE / 2)
    roar = band_noise(rng, LENGTH, log_uniform(rng, 150, 1500), 2) * decibels(rng.uniform(-25, 5))
    swell = np.exp(rng.uniform(0, 2.5) * wander(rng, LENGTH, rng.integers(4, 25)).clip(max=0.5))
    return noises.over_hiss(rng, (unit(sound) + roar) * swell)


def clicks(rng: Rng) -> np.ndarray:
    """A fire, rain or a bad contact. They pay no heed to the breath."""
    sound = np.zeros(LENGTH, np.float32)
    for _ in range(2):
        times = rng.integers(LENGTH, size=int(log_uniform(rng, 3, 300)))
        length = int(log_uniform(rng, 4, 80))
        click = rng.normal(size=length) * signal.windows.exponential(length, 0, length / 4, False)
        sound += unit(strike(times, rng.lognormal(0, 1, len(times)), click, LENGTH))
    return unit(sound) + unit(noises.hiss(rng, LENGTH)) * decibels(rng.uniform(-20, 6))

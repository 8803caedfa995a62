"""What stethoscopes, their software and their links do to a sound."""

import numpy as np
from scipy import fft, ndimage, signal

from .guide.examples import HERTZ, equaliser, stethoscope
from .guide.features import RATE
from .guide.shapes import Rng, decibels, log_uniform, unit

PACKET = RATE // 50


def random_response(rng: Rng, length: int) -> np.ndarray:
    response = stethoscope(rng) * equaliser(rng, rng.uniform(0, 6))
    if rng.random() < 0.2:  # a low sample rate
        response = response * (rng.choice([500, 800, 950, 950]) > HERTZ)
    return np.interp(fft.rfftfreq(length, 1 / RATE), HERTZ, response).astype(np.complex64)


def filtered(sound: np.ndarray, response: np.ndarray) -> np.ndarray:
    return fft.irfft(fft.rfft(sound) * response, len(sound))


def with_echo(rng: Rng, sound: np.ndarray) -> np.ndarray:
    """A chest piece that rings, which gives each heart sound a tail."""
    decay_s = log_uniform(rng, 0.003, 0.025)
    decay = np.exp(-np.arange(int(9 * decay_s * RATE)) / (RATE * decay_s))
    tail = signal.oaconvolve(sound, (rng.normal(size=len(decay)) * decay).astype("f"))
    return unit(sound) + unit(tail[: len(sound)]) * decibels(rng.uniform(-22, -3))


def denoised(rng: Rng, sound: np.ndarray) -> np.ndarray:
    """Spectral subtraction, as editors and electronic stethoscopes do it."""
    size = int(rng.choice([64, 128, 256]))
    spectra = signal.stft(sound, nperseg=size)[2]
    power = ndimage.uniform_filter(np.abs(spectra) ** 2, (3, 2)) + 1e-20
    floor = np.quantile(power, 0.3, axis=1, keepdims=True) * log_uniform(rng, 1, 5)
    gain = np.maximum(1 - floor / power, decibels(rng.uniform(-45, -10)))
    return signal.istft(spectra * gain, nperseg=size)[1][: len(sound)].astype(np.float32)


def lost_packets(rng: Rng, length: int) -> np.ndarray:
    """True for each lost sample."""
    lost = np.zeros(length, bool)
    for start in rng.integers(length // PACKET, size=rng.integers(3, length // PACKET // 12)):
        packets = rng.choice([1, 2, 5, 15], p=[0.8, 0.14, 0.05, 0.01])
        lost[start * PACKET : (start + packets) * PACKET] = True
    return lost

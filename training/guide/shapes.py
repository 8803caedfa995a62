"""The pieces that made-up sounds are built from."""

import numpy as np
from scipy import fft, signal

from .features import RATE

Rng = np.random.Generator


def unit(values: np.ndarray) -> np.ndarray:
    """Scaled to a mean power of 1."""
    values = values.astype(np.float32, copy=False)
    return values / np.float32(np.sqrt(np.vdot(values, values) / values.size) + 1e-12)


def decibels(value: float) -> np.float32:
    return np.float32(10 ** (value / 20))


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wander(rng: Rng, length: int, knots: int | np.integer) -> np.ndarray:
    """A slow random curve of unit spread."""
    return np.interp(np.linspace(0, knots - 1, length), np.arange(knots), rng.normal(size=knots))


def band_noise(rng: Rng, length: int, centre_hz: float, octaves: float) -> np.ndarray:
    hertz = fft.rfftfreq(length, 1 / RATE).astype(np.float32) + 1
    shape = 1 / (1 + (np.log2(hertz / centre_hz) / octaves) ** 2) ** 2
    return unit(fft.irfft(fft.rfft(rng.standard_normal(length, np.float32)) * shape, length))


def ring(rng: Rng, hertz: float, decay_s: float, rate: int = RATE) -> np.ndarray:
    """A tone that swells and dies away."""
    time = np.arange(int(7 * decay_s * rate) + 2) / rate
    sweep = 1 + rng.uniform(-0.3, 0.1) * time / time[-1]
    swell = time / decay_s * np.exp(-time / decay_s)
    return swell * np.sin(2 * np.pi * (hertz * time * sweep + rng.random()))


def strike(times: np.ndarray, gains: np.ndarray, sound: np.ndarray, length: int) -> np.ndarray:
    """The sound at each of the times, in samples."""
    pulses = np.zeros(length, np.float32)
    inside = (times >= 0) & (times < length)
    pulses[times[inside].astype(int)] = gains[inside]
    struck = signal.oaconvolve(pulses, sound.astype(np.float32))[:length]
    return struck * (np.abs(struck) > 1e-6 * np.abs(struck).max())  # silence, not rounding noise


def resample(samples: np.ndarray, positions: np.ndarray) -> np.ndarray:
    whole = positions.astype(np.intp)
    left = samples[whole]
    return left + (samples[whole + 1] - left) * (positions - whole).astype(np.float32)

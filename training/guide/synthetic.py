"""Made-up sounds that the recordings have too few of."""

import numpy as np
from scipy import fft, ndimage, signal

from .features import RATE
from .hearts import DIASTOLE, S1, S2, STORED_RATE, SYSTOLE, Heart, span

Rng = np.random.Generator


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wander(rng: Rng, length: int, knots: int) -> np.ndarray:
    """A slow random curve of unit spread."""
    return np.interp(np.linspace(0, knots - 1, length), np.arange(knots), rng.normal(size=knots))


def band_noise(rng: Rng, length: int, centre_hz: float, octaves: float, rate: int) -> np.ndarray:
    hertz = fft.rfftfreq(length, 1 / rate).astype(np.float32) + 1
    shape = 1 / (1 + (np.log2(hertz / centre_hz) / octaves) ** 2) ** 2
    noise = fft.irfft(fft.rfft(rng.standard_normal(length, np.float32)) * shape, length)
    return noise / noise.std()


def breath_envelope(rng: Rng, length: int) -> np.ndarray:
    turns = np.arange(length) / RATE * log_uniform(rng, 8, 70) / 60 + rng.random()
    flow = np.sin(2 * np.pi * (turns + 0.08 * wander(rng, length, 6)))
    return np.abs(flow) ** rng.uniform(0.5, 2) * np.where(flow > 0, 1, rng.random())


def breath(rng: Rng, length: int) -> np.ndarray:
    noise = band_noise(rng, length, log_uniform(rng, 90, 500), rng.uniform(0.6, 2), RATE)
    return noise * (breath_envelope(rng, length) + log_uniform(rng, 0.01, 0.3))


def wheeze(rng: Rng, length: int) -> np.ndarray:
    """Also rhonchi, snoring and voices, by its pitch and overtones."""
    pitch = log_uniform(rng, 50, 600) * np.exp(rng.uniform(0.02, 0.2) * wander(rng, length, 30))
    phase = (2 * np.pi * np.cumsum(pitch) / RATE).astype(np.float32)
    tone = sum(rng.random() ** 2 * np.sin(k * phase) for k in range(1, rng.integers(2, 7)))
    return tone * np.maximum(breath_envelope(rng, length) - rng.uniform(0, 0.6), 0)


def ring(rng: Rng, hertz: float, decay_s: float, rate: int) -> np.ndarray:
    time = np.arange(int(7 * decay_s * rate) + 2) / rate
    sweep = 1 + rng.uniform(-0.3, 0.1) * time / time[-1]
    swell = time / decay_s * np.exp(-time / decay_s)
    return swell * np.sin(2 * np.pi * (hertz * time * sweep + rng.random()))


def strike(times: np.ndarray, gains: np.ndarray, sound: np.ndarray, length: int) -> np.ndarray:
    pulses = np.zeros(length, np.float32)
    pulses[times] = gains
    return signal.oaconvolve(pulses, sound.astype(np.float32))[:length]


def crackles(rng: Rng, length: int) -> np.ndarray:
    chance = breath_envelope(rng, length) ** 2 * log_uniform(rng, 10, 150) / RATE
    times = np.flatnonzero(rng.random(length) < chance)
    hertz = log_uniform(rng, 100, 700)
    sound = ring(rng, hertz, rng.uniform(0.3, 0.9) / hertz, RATE)
    return strike(times, rng.normal(size=len(times)), sound, length)


def knocks(rng: Rng, length: int) -> np.ndarray:
    """A hand on the chest piece."""
    times = rng.integers(length, size=rng.integers(1, 14))
    sound = ring(rng, log_uniform(rng, 30, 400), log_uniform(rng, 0.003, 0.04), RATE)
    return strike(times, np.exp(rng.normal(size=len(times))), sound, length)


def ticks(rng: Rng, length: int) -> np.ndarray:
    """Clocks, metronomes and monitors: regular, but no heart."""
    period = log_uniform(rng, 0.2, 1.3) * RATE
    times = np.arange(rng.random() * period, length - 1, period).astype(int)
    sound = ring(rng, log_uniform(rng, 350, 1900), log_uniform(rng, 0.0005, 0.03), RATE)
    gains = np.where(np.arange(len(times)) % 2, rng.uniform(0.4, 1), 1)
    return strike(times, gains, sound, length)


def hum(rng: Rng, length: int) -> np.ndarray:
    phase = 2 * np.pi * (rng.choice([50, 60]) + rng.normal(0, 0.1)) * np.arange(length) / RATE
    phase = (phase % (2 * np.pi)).astype(np.float32)
    overtones = [
        rng.random() ** 2 / k * np.sin(k * phase + k) for k in range(2, rng.integers(2, 8))
    ]
    return np.sin(phase) + sum(overtones)


def hiss(rng: Rng, length: int) -> np.ndarray:
    if rng.random() < 0.65:
        return rng.standard_normal(length, np.float32)
    return band_noise(rng, length, log_uniform(rng, 20, 800), rng.uniform(1, 3), RATE)


def murmur(rng: Rng, labels: np.ndarray) -> np.ndarray:
    """Turbulence through systole, level or diamond-shaped."""
    width = int(rng.uniform(0.02, 0.12) * RATE)
    envelope = ndimage.uniform_filter1d((labels == SYSTOLE).astype(np.float32), width)
    noise = band_noise(rng, len(labels), log_uniform(rng, 80, 300), rng.uniform(0.6, 1.5), RATE)
    return noise * envelope ** rng.uniform(1, 2)


def made_up_heart(rng: Rng) -> Heart:
    """Ten beats of ringing valves, at any rate from 28 to 250 a minute."""
    period = 60 / log_uniform(rng, 28, 250)
    systole = min(0.34 * period**0.6 * rng.uniform(0.88, 1.12), 0.5 * period, 0.46)
    width = min(0.11, 0.6 * systole)
    beats = 0.2 + np.cumsum(period * (1 + rng.uniform(0, 0.04) * rng.normal(size=10)))
    length = int((beats[-1] + period) * STORED_RATE)
    samples = rng.normal(0, log_uniform(rng, 1e-4, 5e-3), length)
    labels = np.full(length, DIASTOLE, np.uint8)
    pitch = log_uniform(rng, 40, 130)
    sounds = (
        (S1, SYSTOLE, 0, width, pitch, 1),
        (
            S2,
            DIASTOLE,
            systole,
            0.85 * width,
            pitch * rng.uniform(1, 1.7),
            log_uniform(rng, 0.3, 2),
        ),
    )
    for state, pause, delay, lasts, hertz, gain in sounds:
        for _ in range(3):
            decay = lasts * rng.uniform(0.05, 0.14)
            sound = ring(rng, hertz * log_uniform(rng, 0.65, 1.9), decay, STORED_RATE)
            times = ((beats + delay + lasts * rng.uniform(0.1, 0.4)) * STORED_RATE).astype(int)
            samples += strike(times, gain * rng.random() * rng.uniform(0.8, 1, 10), sound, length)
        for beat in beats:
            if pause == SYSTOLE:
                labels[span(beat, beat + systole)] = pause
            labels[span(beat + delay, beat + delay + lasts)] = state
    starts = ((beats - 0.03) * STORED_RATE).astype(int)
    return Heart((samples / samples.std()).astype(np.float32), labels, starts, False, False, 30)

"""Sounds whose right separation is plain: each source has frequencies of its own."""

import numpy as np
from scipy import signal

RATE = 8000


def unit_rms(sound):
    return (sound / np.sqrt(np.mean(sound**2))).astype(np.float32)


def heart_sound(seconds, hertz=70, period_s=0.8):
    """S1 and a softer S2, as tone bursts."""
    phase_s = np.arange(round(seconds * RATE)) / RATE % period_s
    bursts = [
        gain
        * np.exp(-0.5 * ((phase_s - at) / 0.015) ** 2)
        * np.cos(2 * np.pi * hertz * (phase_s - at))
        for gain, at in ((1, 0.1), (0.6, 0.4))
    ]
    return unit_rms(sum(bursts))


def lung_sound(seconds, band=(350, 700), seed=0):
    time = np.arange(round(seconds * RATE)) / RATE
    band_pass = signal.butter(6, band, "band", fs=RATE, output="sos")
    noise = signal.sosfilt(band_pass, np.random.default_rng(seed).normal(size=len(time)))
    return unit_rms(noise * (0.2 + np.sin(np.pi * time / 1.5) ** 2))


def cry(seconds):
    """A wavering tone and its octave, on and off."""
    time = np.arange(round(seconds * RATE)) / RATE
    angle = 2 * np.pi * 1300 * time + 8 * np.sin(2 * np.pi * 5 * time)
    return unit_rms((np.sin(angle) + 0.5 * np.sin(2 * angle)) * np.sin(2.3 * time).clip(0))


def nmse_db(estimate, source):
    return 10 * np.log10(np.sum((estimate - source) ** 2) / np.sum(source**2))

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


def voice(seconds, seed=0):
    """Syllables: a gliding buzz through two resonances."""
    chance, syllables = np.random.default_rng(seed), []
    while sum(map(len, syllables)) < seconds * RATE:
        length = chance.integers(1000, 2600)
        pitch = np.linspace(*chance.uniform(110, 190, 2), length)
        buzz = sum(np.cos(2 * np.pi * k * np.cumsum(pitch) / RATE) / k for k in range(1, 20))
        formants = (
            signal.iirpeak(chance.uniform(*band), 5, RATE) for band in ((300, 800), (900, 2200))
        )
        vowel = sum(signal.lfilter(*each, buzz) for each in formants)
        syllables += [vowel * signal.windows.tukey(length), np.zeros(chance.integers(100, 1500))]
    return unit_rms(np.concatenate(syllables)[: round(seconds * RATE)])


def _breath_phase(seconds, chance):
    return (np.arange(round(seconds * RATE)) / RATE / chance.uniform(2, 4) + chance.random()) % 1


def _breath(phase, seed):
    noise = np.random.default_rng(seed).normal(size=len(phase))
    flow = np.where(
        phase < 0.4, np.sin(np.pi * phase / 0.4), 0.5 * np.sin(np.pi * (phase - 0.4) / 0.6)
    )
    return unit_rms(
        signal.sosfilt(signal.butter(2, (120, 450), "band", fs=RATE, output="sos"), noise)
        * (flow + 0.05)
    )


def wheezes(seconds, seed=0):
    """Breaths, with a whistle as loud as they are in each breath out."""
    chance = np.random.default_rng(seed)
    phase = _breath_phase(seconds, chance)
    along = np.clip((phase - 0.45) / chance.uniform(0.25, 0.5), 0, 1)
    angle = (
        2
        * np.pi
        * np.cumsum(chance.uniform(200, 700) * (1 + chance.uniform(-0.15, 0.1) * along))
        / RATE
    )
    whistle = (np.sin(angle) + chance.uniform(0, 0.3) * np.sin(2 * angle)) * np.sin(np.pi * along)
    return _breath(phase, seed) + unit_rms(whistle)


def crackles(seconds, seed=0):
    """Breaths, with short pops late in each breath in."""
    chance = np.random.default_rng(seed)
    phase, time = _breath_phase(seconds, chance), np.arange(160) / RATE
    pops = (
        (chance.random(len(phase)) < 25 / RATE)
        * (phase > 0.15)
        * (phase < 0.4)
        * chance.normal(size=len(phase))
    )
    ring = np.sin(2 * np.pi * chance.uniform(250, 650) * time) * np.exp(-time / 0.003)
    return _breath(phase, seed) + 0.7 * unit_rms(np.convolve(pops, ring, "same"))


def train(kind, apart_s, seed=0, seconds=40):
    """Clicks, pops, beeps or taps over faint hiss."""
    chance, time = np.random.default_rng(seed), np.arange(RATE // 4) / RATE
    hertz = chance.uniform(0.7, 1.4)
    sound = {
        "clicks": time == 0,
        "pops": chance.normal(size=len(time)) * np.exp(-time / 0.008),
        "beeps": np.sin(2 * np.pi * 700 * hertz * time) * (time < chance.uniform(0.06, 0.25)),
        "taps": np.sin(2 * np.pi * 130 * hertz * time) * np.exp(-time / 0.02),
    }[kind]
    starts = np.arange(seconds * RATE) % round(apart_s * RATE) == 100
    return 0.5 * signal.oaconvolve(starts, 1.0 * sound)[: len(starts)] + chance.normal(
        0, 0.002, len(starts)
    )


def nmse_db(estimate, source):
    return 10 * np.log10(np.sum((estimate - source) ** 2) / np.sum(source**2))

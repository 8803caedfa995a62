"""Made-up wheezes and crackles, added to a recording so that they sound as its device would."""

import numpy as np
from scipy import fft, ndimage, signal

from ..guide.features import RATE
from ..guide.shapes import Rng, decibels, log_uniform, ring, unit, wander
from .plan import LENGTH, WHEEZE

HERTZ = fft.rfftfreq(LENGTH, 1 / RATE)
HEARD = 10 ** (-50 / 20)  # of the strongest frequency; the device passes nothing that is weaker


def colour_of(sound: np.ndarray) -> np.ndarray:
    """The minimum-phase filter that would make this sound of white noise."""
    pieces = fft.rfft(sound.reshape(-1, 256) * np.hanning(256).astype("f"))
    level = ndimage.uniform_filter1d(np.log(np.abs(pieces) + 1e-4).mean(0), 5)
    cepstrum = fft.irfft(level)[:128] * np.r_[1, np.full(127, 2)]
    return np.exp(fft.rfft(cepstrum.astype("f"), LENGTH))


def breath_peaks(spectrum: np.ndarray, rng: Rng) -> np.ndarray:
    band = fft.irfft(spectrum * ((HERTZ > 200) & (HERTZ < 700)))
    level = ndimage.gaussian_filter1d(np.log((band**2).reshape(-1, 128).mean(1) + 1e-12), 5)
    return 128 * signal.find_peaks(level, distance=rng.integers(28, 80))[0]


def density(piece: np.ndarray, hertz: float, width_hz: float) -> float:
    """The root of the power that white noise would have, were it as strong as this is there."""
    near = np.abs(fft.rfftfreq(len(piece), 1 / RATE) - hertz) < width_hz
    return float(np.sqrt(np.mean(np.abs(fft.rfft(piece)[near]) ** 2) / len(piece)))


class Airway:
    """It sings much the same in each breath. A low one is a rhonchus."""

    def __init__(self, rng: Rng, highest_hz: float) -> None:
        usual = (130, 550) if rng.random() < 0.65 else (85, 1500)
        self.hertz = log_uniform(rng, usual[0], min(usual[1], highest_hz))
        self._slope, self._arch = rng.normal([-0.4, 0.3], 1) * log_uniform(rng, 0.015, 0.25)
        self._roughness = log_uniform(rng, 0.002, 0.03)
        self._fall = rng.uniform(0.05, 0.7) * (rng.random() < 0.55)

    def sing(self, rng: Rng, length: int) -> np.ndarray:
        along = np.linspace(-0.5, 0.5, length)
        contour = self._slope * along - 2 * self._arch * along**2 + rng.normal(0, 0.06)
        contour += self._roughness * (wander(rng, length, length // 100) + wander(rng, length, 5))
        pitch = np.minimum(self.hertz * np.exp(contour), 1900)
        phase = (2 * np.pi * np.cumsum(pitch) / RATE).astype(np.float32)
        partials = range(1, min(5, int(RATE / 2 / pitch.max())) + 1)
        tone = sum(self._fall ** (k - 1) * np.sin(k * phase + k * k) for k in partials)
        swell = np.exp(rng.uniform(0.05, 0.5) * wander(rng, length, length // 300 + 2))
        return unit(tone * swell * signal.windows.tukey(length, rng.uniform(0.1, 0.6)))


class Wheezes:
    def __init__(self, rng: Rng, highest_hz: float) -> None:
        self._airways = [
            Airway(rng, highest_hz) for _ in range(rng.choice([1, 2, 3], p=[0.65, 0.25, 0.1]))
        ]
        self.lasts_s, self._level_db = log_uniform(rng, 0.17, 1.5), rng.triangular(-9, -4, 20)

    def over(self, rng: Rng, white: np.ndarray) -> np.ndarray:
        sound = np.zeros_like(white)
        for index, airway in enumerate(self._airways):
            gain = decibels(self._level_db + rng.uniform(0, 4) - rng.uniform(0, 8) * (index > 0))
            sound += airway.sing(rng, len(white)) * gain * density(white, airway.hertz, 60)
        return sound


class Crackles:
    """The same airways snap open in each breath, at much the same points."""

    def __init__(self, rng: Rng, highest_hz: float) -> None:
        self._hertz = log_uniform(rng, 140, min(800, highest_hz))
        self._cycles, self._level = log_uniform(rng, 0.15, 0.7), log_uniform(rng, 7, 32)
        self.lasts_s, self._spread = log_uniform(rng, 0.25, 1.1), rng.uniform(0.3, 0.7)
        self._places = rng.random(max(round(log_uniform(rng, 7, 50) * self.lasts_s), 4))

    def over(self, rng: Rng, white: np.ndarray) -> np.ndarray:
        sound = np.zeros(len(white) + RATE // 20, np.float32)
        places = rng.permutation(self._places)[: max(rng.binomial(len(self._places), 0.8), 3)]
        for at in ((places + rng.normal(0, 0.04, len(places))) % 1 * len(white)).astype(int):
            hertz = self._hertz * log_uniform(rng, 0.7, 1.4)
            crack = ring(rng, hertz, self._cycles / hertz)
            crack = crack[rng.integers(2) * np.abs(crack).argmax() :]  # some start at once
            gain = rng.lognormal(-0.6, self._spread) / np.linalg.norm(crack)
            sound[at : at + len(crack)] += crack * gain
        return sound[: len(white)] * self._level * density(white, self._hertz, self._hertz / 2)


def with_events(rng: Rng, breaths: np.ndarray, sound: int) -> tuple[np.ndarray, np.ndarray]:
    """The breaths with that sound in most of them; and True for each sample that has it."""
    spectrum, colour = fft.rfft(breaths), colour_of(breaths)
    gains = np.abs(colour)
    highest_hz = max(HERTZ[gains > HEARD * gains[HERTZ > 150].max()].max(), 300)
    maker = (Wheezes if sound == WHEEZE else Crackles)(rng, highest_hz)
    white, added = fft.irfft(spectrum / colour), np.zeros(LENGTH, np.float32)
    delay_s = rng.uniform(-0.3, 0.8) if sound == WHEEZE else rng.uniform(-0.25, 0.35)
    odds, has_it = rng.uniform(0.55, 1.3), np.zeros(LENGTH, bool)
    for peak in breath_peaks(spectrum, rng):
        length = int(maker.lasts_s * log_uniform(rng, 0.75, 1.3) * RATE) // 128 * 128
        start = int(peak + (delay_s + rng.normal(0, 0.05)) * RATE) - length // 2
        if 0 <= start <= LENGTH - length and rng.random() < odds:
            during = slice(start, start + length)
            added[during] += maker.over(rng, white[during])
            has_it[during] = True
    return fft.irfft(spectrum + fft.rfft(added) * colour), has_it

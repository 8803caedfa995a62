"""Training clips: recorded and made-up hearts, with and without murmurs, on random devices."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from .. import devices
from ..corpus import Corpus, Row
from ..guide import made_up_noises as noises
from ..guide.features import RATE
from ..guide.hearts import S1, S2, STORED_RATE, Heart, splice
from ..guide.made_up_hearts import (
    extra_sound,
    made_up_heart,
    murmur_envelope,
    onsets,
    through_loudspeaker,
)
from ..guide.made_up_lungs import made_up_lungs
from ..guide.shapes import Rng, band_noise, decibels, log_uniform, resample, unit, wander
from .patients import Recorded, recorded_hearts

# How often a recording is drawn: by its set, and whether it has a murmur. A source's share of the
# clips does not depend on its size.
SHARES = {
    ("CirCor", True): 0.24,
    ("CirCor", False): 0.33,
    ("CinC2016-b", True): 0.06,
    ("CinC2016-b", False): 0.13,
    ("BMD-HS", True): 0.08,
    ("BMD-HS", False): 0.06,
    ("others", False): 0.1,
}
SYSTOLIC = ("holosystolic", "ejection", "early systolic", "late systolic")
DIASTOLIC = ("early diastolic", "mid-diastolic", "presystolic", "long diastolic")
AUDIBLE = signal.butter(2, 80, "high", fs=RATE, output="sos")
OCTAVES = [
    signal.butter(2, (low, 2 * low), "band", fs=RATE, output="sos") for low in (90, 180, 360)
]


class Clip(NamedTuple):
    samples: np.ndarray
    lost: np.ndarray
    row: Row | None  # of the heart, unless that is made up
    has_murmur: bool
    timing: str  # empty if it is not known
    envelope: np.ndarray | None  # of a made-up murmur


def group_of(recorded: Recorded) -> tuple[str, bool]:
    group = recorded.row["source"], recorded.has_murmur
    return group if group in SHARES else ("others", False)


def at_another_speed(rng: Rng, row: Row) -> float:
    """Slowed down, a child's heart is more like an adult's."""
    if rng.random() < 0.3:
        return 1.0
    return log_uniform(rng, *((0.65, 1.15) if row["source"] == "CirCor" else (0.8, 1.3)))


def turbulence(rng: Rng, length: int, is_low: bool) -> np.ndarray:
    hertz = log_uniform(rng, *((55, 200) if is_low else (90, 500)))
    noise = band_noise(rng, length, hertz, rng.uniform(0.5, 2))
    if rng.random() < 0.07:  # a musical murmur
        pitch = min(1.3 * hertz, 400) * np.exp(0.05 * wander(rng, length, length // 200))
        tone = np.sin(2 * np.pi * np.cumsum(pitch) / RATE).astype(np.float32)
        return unit(tone + rng.uniform(0, 0.6) * tone**2 + log_uniform(rng, 0.05, 0.5) * noise)
    return noise


def only_sounds(rng: Rng, samples: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """With its pauses silenced, as in a teaching recording."""
    gate = ndimage.gaussian_filter1d(np.isin(labels, (S1, S2)).astype("f"), rng.uniform(20, 60))
    return samples * (gate + decibels(rng.uniform(-70, -15)))


def loop_of(rng: Rng, labels: np.ndarray) -> np.ndarray:
    """The samples that play a few beats over and over. Their noise then repeats with the pulse."""
    starts = np.maximum(onsets(labels, S1) - RATE // 25, 0)
    if len(starts) < 5:
        return np.arange(len(labels))
    span = starts[rng.choice([1, 2, 3, 3, 4])] - starts[0]
    return starts[0] + (np.arange(len(labels)) + rng.integers(RATE)) % span


def _power(sound: np.ndarray, where: np.ndarray, band: np.ndarray) -> float:
    return float(np.mean(signal.sosfilt(band, sound)[where] ** 2)) + 1e-20


def murmur_gain(
    rng: Rng, murmur: np.ndarray, sounds: np.ndarray, heart: np.ndarray, rest: np.ndarray
) -> float:
    """From faint to louder than the heart sounds, and never hidden by the rest of the sound."""
    during = ndimage.uniform_filter1d(murmur**2, RATE // 25) > np.mean(murmur**2)
    wanted = _power(heart, sounds, AUDIBLE) / _power(murmur, during, AUDIBLE)
    wanted *= float(decibels(rng.uniform(-18, 10)) ** 2)
    hidden = min(_power(rest, ~sounds, band) / _power(murmur, during, band) for band in OCTAVES)
    return float(np.sqrt(max(wanted, hidden * decibels(rng.uniform(3, 10)) ** 2)))


class Clips:
    def __init__(self, corpus: Corpus, noise: Corpus) -> None:
        self._recorded = list(recorded_hearts(corpus))
        sizes = Counter(map(group_of, self._recorded))
        odds = np.array([SHARES[group_of(each)] / sizes[group_of(each)] for each in self._recorded])
        # Those stretches are the clearest parts of recordings that `murmurs` has too.
        odds *= [0.6 if each.row["set"] == "children" else 1 for each in self._recorded]
        self._odds = odds / odds.sum()
        self._plain = [each for each in self._recorded if each.heart and not each.has_murmur]
        plain_odds = np.array([1 if group_of(each)[0] == "CirCor" else 3 for each in self._plain])
        self._plain_odds = plain_odds / plain_odds.sum()
        self._sounds = {
            kind: [unit(noise.audio_at(row, STORED_RATE)) for row in noise.rows(kind)]
            for kind in ("lungs", "speech", "noise")
        }

    def draw(self, rng: Rng) -> Clip:
        length = 2048 * int(rng.choice([10, 12, 16, 20, 24], p=[0.1, 0.1, 0.25, 0.25, 0.3]))
        kind = rng.choice(3, p=[0.62, 0.34, 0.04])
        clip = (self._as_recorded, self._composed, self._no_heart)[kind](rng, length)
        samples = unit(clip.samples)
        if rng.random() < 0.04:
            limit = np.quantile(np.abs(samples), rng.uniform(0.95, 0.998))
            samples = np.clip(samples, -limit, limit)
        samples = samples + unit(noises.hiss(rng, len(samples))) * decibels(rng.uniform(-85, -40))
        lost = devices.lost_packets(rng, len(samples)) if rng.random() < 0.05 else clip.lost
        return clip._replace(samples=samples * ~lost, lost=lost)

    def _noise(self, rng: Rng, length: int) -> np.ndarray:
        kind = rng.choice(10, p=[0.4, 0.22, 0.06, 0.05, 0.05, 0.11, 0.05, 0.02, 0.02, 0.02])
        if kind < 3:
            pool = self._sounds[("lungs", "speech", "noise")[kind]]
            sound = pool[rng.integers(len(pool))]
            steps = np.arange(length) * 2 * log_uniform(rng, 0.75, 1.3)
            return unit(resample(sound, (rng.uniform(0, len(sound)) + steps) % (len(sound) - 2)))
        made_up = (made_up_lungs, noises.voice, noises.hiss, noises.rumble)
        return unit((*made_up, noises.hum, noises.knocks, noises.train)[kind - 3](rng, length))

    def _no_heart(self, rng: Rng, length: int) -> Clip:
        samples = devices.filtered(self._noise(rng, length), devices.random_response(rng, length))
        return Clip(samples, np.zeros(length, bool), None, False, "", None)

    def _as_recorded(self, rng: Rng, length: int) -> Clip:
        recorded = self._recorded[rng.choice(len(self._odds), p=self._odds)]
        row, step = recorded.row, 2 * at_another_speed(rng, recorded.row)
        length = min(length, int((len(recorded.samples) - 2) / step) // 256 * 256)
        positions = np.arange(length) * step
        positions += rng.uniform(0, len(recorded.samples) - 2 - positions[-1])
        samples = resample(recorded.samples, positions)
        is_faint = recorded.has_murmur and row["grade"] not in ("2", "3")
        if recorded.heart and rng.random() < 0.1:
            samples = samples[loop_of(rng, recorded.heart.labels[positions.astype(int)])]
        if rng.random() < (0.03 if is_faint else 0.1):
            samples = devices.denoised(rng, samples)
        if rng.random() < 0.05:
            samples = devices.with_echo(rng, samples)
        if rng.random() < 0.75:
            samples = devices.filtered(samples, devices.random_response(rng, length))
        if rng.random() < 0.5:
            level = np.sqrt(_power(samples, np.ones(length, bool), AUDIBLE))
            samples = samples + self._noise(rng, length) * level * decibels(
                rng.triangular(-28, -5, 1)
            )
        return Clip(samples, np.zeros(length, bool), row, recorded.has_murmur, row["timing"], None)

    def _plain_heart(self, rng: Rng, length: int) -> tuple[np.ndarray, np.ndarray, Row | None]:
        """Its samples and labels. It may have a gallop, a click or a snap, which are no murmur."""
        heart: Heart | None = None
        row, step = None, 2.0
        if rng.random() < 0.7:
            recorded = self._plain[rng.choice(len(self._plain), p=self._plain_odds)]
            heart, row, step = recorded.heart, recorded.row, 2 * at_another_speed(rng, recorded.row)
        positions = np.arange(length) * step
        samples, labels = splice(heart or made_up_heart(rng), int(positions[-1]) + 2, rng)
        samples, labels = unit(resample(samples, positions)), labels[positions.astype(int)]
        if row and rng.random() < 0.45:
            samples = unit(only_sounds(rng, samples, labels))
        if rng.random() < 0.3:  # S2 may be far fainter or louder than S1
            second = ndimage.gaussian_filter1d((labels == S2).astype("f"), 40)
            samples = unit(samples * np.exp(rng.normal(-0.2, 0.7) * second))
        for _ in range(rng.choice(3, p=[0.62, 0.33, 0.05])):
            peak = np.quantile(np.abs(samples), 0.995)
            samples = samples + extra_sound(rng, labels) * peak * log_uniform(rng, 0.1, 1)
        if rng.random() < 0.2:
            samples = devices.with_echo(rng, samples)
        return samples, labels, row

    def _composed(self, rng: Rng, length: int) -> Clip:
        heart, labels, row = self._plain_heart(rng, length)
        sounds, response = np.isin(labels, (S1, S2)), devices.random_response(rng, length)
        heart = unit(devices.filtered(heart, response))
        noise = self._noise(rng, length) * decibels(rng.uniform(-35, -2)) * (rng.random() < 0.4)
        timing = str(rng.choice(["", "systolic", "diastolic", "both"], p=[0.5, 0.22, 0.2, 0.08]))
        kinds = [rng.choice(SYSTOLIC)] * (timing in ("systolic", "both"))
        kinds += [rng.choice(DIASTOLIC)] * (timing in ("diastolic", "both"))
        if timing == "both" and rng.random() < 0.35:
            kinds = ["continuous"]
        whole, plain = np.zeros(length, np.float32), heart
        for kind in kinds:
            envelope = murmur_envelope(rng, labels, kind)
            if not envelope.any():  # too few beats to be of use
                continue
            is_low = kind in DIASTOLIC[1:] and rng.random() < 0.75
            murmur = devices.filtered(turbulence(rng, length, is_low) * envelope, response)
            heart = heart + murmur * murmur_gain(rng, murmur, sounds, plain, plain + noise)
            whole = np.maximum(whole, envelope)
        if not kinds and rng.random() < 0.3:  # on a silent floor, any heart's own flow shows
            flow = turbulence(rng, length, True) * murmur_envelope(
                rng, labels, rng.choice(SYSTOLIC)
            )
            heart = heart + unit(devices.filtered(flow, response)) * decibels(rng.uniform(-50, -32))
        if rng.random() < 0.2:
            heart = unit(through_loudspeaker(rng, heart))
        samples = heart + noise
        if rng.random() < 0.2:
            positions = loop_of(rng, labels)
            samples, whole = (
                (heart[positions] + noise if rng.random() < 0.5 else samples[positions]),
                whole[positions],
            )
        return Clip(samples, np.zeros(length, bool), row, bool(kinds), timing, whole)

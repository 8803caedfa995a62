"""Hearts, lungs and noises for training: recorded or made up, and varied."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage, signal

from ..corpus import Corpus, Row
from . import made_up_noises as noises
from .features import HOP, RATE
from .hearts import S1, S2, STORED_RATE, Heart, load_heart, splice
from .made_up_hearts import extra_sound, made_up_heart, murmur, onsets, through_loudspeaker
from .made_up_lungs import adventitious, breath_envelope, made_up_lungs
from .retiming import retime, whole_cycles
from .rhythms import Rhythms
from .shapes import Rng, decibels, log_uniform, resample, unit

FRAMES = 512
LENGTH = FRAMES * HOP
TRUE_HEART_DB = 12.5  # with less contrast, a recording holds too much else to be a mask's target
# How often a recording of each set is drawn, and the least and most that it is sped up.
HEART_SETS = {
    "children": (1.0, 0.62, 1.45),
    "adults": (2.2, 0.72, 1.75),
    "clinic": (1.8, 0.72, 1.75),
    "valves": (1.6, 0.72, 1.6),
    "exercise": (3.0, 0.72, 1.3),
}
# By a heart's quality: the share that are made up, and the share that beat unevenly.
MADE_UP = {"any": 0.17, "true": 0.07, "pulsing": 0.25, "uneven": 0.08}
UNEVEN = {"any": 0.06, "true": 0.07, "pulsing": 0.1, "uneven": 1}
HALF_BAND = signal.firwin(31, 0.47).astype(np.float32)


class HeartSound(NamedTuple):
    spectrum: np.ndarray
    labels: np.ndarray  # one a frame
    murmur: bool
    contrast_db: float


class Noise(NamedTuple):
    spectrum: np.ndarray
    lowest_db: float  # the lowest heart-to-noise ratio at which a heart can still be heard


def _load(corpus: Corpus, rows: list[Row]) -> list[np.ndarray]:
    sounds = (corpus.audio_at(row, STORED_RATE) for row in rows)
    return [unit(sound - sound.mean()) for sound in sounds]


def _played(pool: list[np.ndarray], rng: Rng, slowest: float, fastest: float) -> np.ndarray:
    """One of the recordings, looped, from anywhere and at another speed."""
    samples = pool[rng.integers(len(pool))]
    speed = log_uniform(rng, slowest, fastest)
    last = len(samples) - 2
    positions = (rng.uniform(0, last) + np.arange(2 * LENGTH) * speed) % last
    return unit(signal.upfirdn(HALF_BAND, resample(samples, positions), down=2)[8 : 8 + LENGTH])


def _spread(frames: np.ndarray, width: int) -> np.ndarray:
    smooth = ndimage.uniform_filter1d(frames.astype(np.float32), width)
    return np.interp(np.arange(LENGTH) / HOP, np.arange(FRAMES), smooth).astype(np.float32)


def _ringing(rng: Rng, samples: np.ndarray, longest_s: float) -> np.ndarray:
    decay_s = rng.uniform(0.002, longest_s)
    decay = np.exp(-np.arange(int(6 * decay_s * RATE)) / (RATE * decay_s))
    return signal.oaconvolve(samples, (rng.normal(size=len(decay)) * decay).astype("f"))[:LENGTH]


def _weaken_s2(rng: Rng, samples: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """After exercise S2 all but vanishes. At rest it is only fainter or louder."""
    frames = labels[::HOP]
    fast = len(onsets(frames, S1)) * 60 * RATE / LENGTH > 95
    if rng.random() < (0.22 if fast else 0.05):
        first = _spread(ndimage.maximum_filter1d(frames == S1, 3), 3)
        return samples * (first + (1 - first) * decibels(-rng.uniform(6, 36 if fast else 18)))
    if rng.random() < 0.3:
        return samples * np.exp(rng.normal(0, 0.5) * _spread(frames == S2, 3))
    return samples


def _looped(rng: Rng, samples: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A few beats over and over, as a manikin or a teaching clip plays them."""
    starts = np.maximum(onsets(labels, S1) - RATE // 25, 0)
    if len(starts) < 4:
        return samples, labels
    positions = starts[0] + (np.arange(LENGTH) + rng.integers(RATE)) % np.ptp(
        starts[: rng.integers(2, 5)]
    )
    return samples[positions], labels[positions]


class Sources:
    def __init__(self, corpus: Corpus) -> None:
        rows = [row for kind in ("children", "adults", "clinic") for row in corpus.rows(kind)]
        self._marked = [load_heart(corpus, row) for row in rows]
        self._lungs = _load(corpus, corpus.rows("lungs"))
        self._everyday = _load(corpus, corpus.rows("noise"))
        self._cries = _load(corpus, corpus.rows("noise", group="Baby cry"))
        self._speech = _load(corpus, corpus.rows("speech"))
        self._rhythms = Rhythms(corpus)
        self.use_machine_labelled([])

    def use_machine_labelled(self, hearts: list[Heart]) -> None:
        self._hearts = [h for h in self._marked + hearts if len(h.cycle_starts) > 3]
        odds = np.array([HEART_SETS[h.kind][0] + 0.7 * h.murmur for h in self._hearts])
        contrast = np.array([heart.contrast_db for heart in self._hearts])
        pulsing = np.array([heart.pulsing for heart in self._hearts])
        murmurs = np.array([heart.murmur for heart in self._hearts])
        marked = np.array([h.kind not in ("valves", "exercise") for h in self._hearts])
        clear = marked * ((contrast >= TRUE_HEART_DB) + 1.0 * (contrast >= 15))
        adult = np.array([heart.kind in ("adults", "clinic") for heart in self._hearts])
        self._odds = {
            "uneven": odds * (1 + 2 * adult) * (marked * (contrast >= 6) + clear + 0.2),
            "any": odds,
            "true": odds * np.maximum(clear, 0.4 * pulsing),
            "pulsing": odds * (pulsing + 0.5 * murmurs * (contrast >= 15)),
        }

    def heart(self, rng: Rng, quality: str) -> HeartSound:
        """`quality`: "any", "uneven", "true" for a mask's target, "pulsing" to be kept whole."""
        made_up = rng.random() < MADE_UP[quality]
        odds = self._odds[quality]
        heart = self._hearts[rng.choice(len(odds), p=odds / odds.sum())]
        speed = log_uniform(rng, *HEART_SETS[heart.kind][1:])
        if made_up:
            heart = made_up_heart(rng)
        cycles = whole_cycles(heart) if rng.random() < UNEVEN[quality] else []
        if made_up or rng.random() < (0.7 if cycles else 0.4):
            speed = log_uniform(rng, 0.9, 1.11)
        positions = np.arange(LENGTH) * (speed * STORED_RATE / RATE)
        if cycles:
            intervals = self._rhythms.intervals(rng, 48) * speed * STORED_RATE
            samples, labels = retime(heart, cycles, intervals, int(positions[-1]) + 2, rng)
        else:
            samples, labels = splice(heart, int(positions[-1]) + 2, rng)
        samples, labels = resample(samples, positions), labels[positions.astype(np.intp)]
        if heart.kind != "exercise" and not cycles:
            samples = _weaken_s2(rng, samples, labels)
        samples = unit(samples)

        # What a mask is scored on stays closer to real hearts.
        often = 1.0 if made_up else 0.12 if quality == "true" else 0.2
        if rng.random() < 0.35 * often:
            peak = np.quantile(np.abs(samples), 0.995)
            samples = samples + extra_sound(rng, labels) * peak * log_uniform(rng, 0.15, 0.9)
        murmurs = int(rng.random() < 0.55 * often) * rng.choice([1, 2], p=[0.75, 0.25])
        loudest_db = 11 if quality in ("true", "uneven") else 17
        for _ in range(murmurs):
            samples = unit(samples) + murmur(rng, labels) * decibels(rng.uniform(-16, loudest_db))
        if rng.random() < 0.3 * often:
            samples = through_loudspeaker(rng, samples)
        if rng.random() < 0.1:  # a chest piece that rings
            samples = _ringing(rng, samples, 0.015)
        if quality in ("any", "pulsing") and rng.random() < 0.35 * often:
            samples, labels = _looped(rng, samples, labels)
        spectrum = fft.rfft(unit(samples) * np.float32(rng.choice([-1, 1])))
        return HeartSound(spectrum, labels[::HOP], heart.murmur or murmurs > 0, heart.contrast_db)

    def lungs(self, rng: Rng) -> np.ndarray:
        if rng.random() < 0.16:
            return fft.rfft(unit(made_up_lungs(rng, LENGTH)))
        sound = _played(self._lungs, rng, 0.7, 1.4)[:: rng.choice([1, -1], p=[0.7, 0.3])]
        extra = rng.random()
        if extra < 0.1:
            added = adventitious(rng, breath_envelope(rng, LENGTH))
            sound = sound + added * decibels(rng.uniform(-10, 6))
        elif extra < 0.24:
            sound = sound + _played(self._lungs, rng, 0.7, 1.4) * decibels(rng.uniform(-10, 6))
        return fft.rfft(unit(sound))

    def noise(self, rng: Rng, kind: str) -> Noise:
        if kind == "voice":
            which = rng.choice(3, p=[0.45, 0.25, 0.3])
            if which == 0:
                sound = _played(self._speech, rng, 0.75, 1.3 if rng.random() < 0.7 else 2)
            elif which == 1:
                sound = _played(self._cries, rng, 0.7, 1.3)
            else:
                sound = noises.voice(rng, LENGTH)
            if rng.random() < 0.2:  # the room's echo
                sound = unit(sound) + unit(_ringing(rng, sound, 0.08)) * log_uniform(rng, 0.2, 2)
            return Noise(fft.rfft(unit(sound)), -14)
        if kind == "everyday":
            return Noise(fft.rfft(_played(self._everyday, rng, 0.5, 1.4)), -12)
        made_up: dict[str, tuple[Callable[[Rng, int], np.ndarray], float]] = {
            "hiss": (noises.hiss, -15),
            "rumble": (noises.rumble, -8),
            "hum": (noises.hum, -18),
            "knocks": (noises.knocks, -8),
            "train": (noises.train, -6),
        }
        make, lowest_db = made_up[kind]
        return Noise(fft.rfft(unit(make(rng, LENGTH))), lowest_db)

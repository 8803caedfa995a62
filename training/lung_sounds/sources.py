"""One fold's recordings, and the sounds that come into a room."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy import fft, signal

from ..corpus import Corpus, Row
from ..guide import made_up_noises as noises
from ..guide.features import RATE
from ..guide.hearts import splice
from ..guide.made_up_hearts import made_up_heart, murmur
from ..guide.shapes import Rng, decibels, log_uniform, unit
from .decoys import clicks, motor, muffled
from .plan import LENGTH, fold_of


class Recording(NamedTuple):
    row: Row
    samples: np.ndarray
    breaths: list[Row]

    def has(self, sound: str) -> bool:
        return any(each["sound"] in (sound, "both") for each in self.breaths)

    def is_plain(self) -> bool:
        is_judged_plain = self.row["source"] != "SPRSound" or self.row["group"] == "Normal"
        return is_judged_plain and not (self.has("wheeze") or self.has("crackles"))


class Played(NamedTuple):
    samples: np.ndarray
    start_s: float
    speed: float


def played(rng: Rng, samples: np.ndarray, slowest: float, fastest: float) -> Played:
    """A clip's length of it, from anywhere and at another speed. A short one is looped."""
    speed = log_uniform(rng, slowest, fastest)
    if speed * LENGTH > len(samples) > LENGTH:
        speed = rng.uniform(1, len(samples) / LENGTH)
    taken = fft.next_fast_len(int(speed * LENGTH))
    spare = len(samples) - taken
    start = rng.integers(len(samples)) if len(samples) < LENGTH else rng.integers(max(spare, 1))
    if spare > 0 and rng.random() < 0.25:  # many recordings start with a bump
        start = 0
    piece = samples.take(np.arange(start, start + taken), mode="wrap")
    return Played(unit(fft.irfft(fft.rfft(piece), LENGTH)), int(start) / RATE, taken / LENGTH)


class Pool:
    """A subject with many recordings is drawn more often, but not in proportion."""

    def __init__(self, recordings: list[Recording]) -> None:
        self._recordings = recordings
        sizes = Counter(each.row["subject"] for each in recordings)
        odds = np.array([sizes[each.row["subject"]] ** -0.5 for each in recordings])
        odds *= [1 + 1.5 * each.has("wheeze") + each.has("crackles") for each in recordings]
        self._odds = odds / odds.sum()

    def draw(self, rng: Rng) -> Recording:
        return self._recordings[rng.choice(len(self._odds), p=self._odds)]


class Sources:
    def __init__(self, corpus: Corpus, fold: int, spoken: list[np.ndarray]) -> None:
        def load(kind: str, **wanted: str) -> list[Recording]:
            found = []
            for row in corpus.rows(kind, **wanted):
                if fold_of(row["subject"]) == fold and not row["source"].startswith("PASCAL"):
                    samples = corpus.audio_at(row, RATE)
                    breaths = corpus.marks(row) if kind == "wheezes" else []
                    found.append(Recording(row, unit(samples - samples.mean()), breaths))
            return found

        children, adults = (load("wheezes", source=each) for each in ("SPRSound", "ICBHI2017"))
        self.children, self.adults = Pool(children), Pool(adults)
        self.plain_children = Pool([each for each in children if each.is_plain()])
        self.plain_adults = Pool([each for each in adults if each.is_plain()])
        self.paced = Pool(load("breathing"))
        self.hearts_alone = Pool(load("children", clean="1") + 3 * load("valves", pulsing="1"))
        self.hearts = Pool(load("murmurs") + load("valves") + load("clinic") + load("exercise"))
        self._everyday, self._speech = Pool(load("noise")), Pool(load("speech"))
        self._spoken = spoken

    def heart(self, rng: Rng) -> np.ndarray:
        if rng.random() < 0.8:
            return played(rng, self.hearts_alone.draw(rng).samples, 0.7, 1.35).samples
        samples, labels = (each[::2] for each in splice(made_up_heart(rng), 2 * LENGTH, rng))
        return unit(
            unit(samples) + rng.integers(2) * murmur(rng, labels) * decibels(rng.uniform(-15, 8))
        )

    def voice(self, rng: Rng) -> np.ndarray:
        kind = rng.choice(3, p=[0.45, 0.42, 0.13])
        if kind == 2:
            sound = noises.voice(rng, LENGTH)
        else:
            said = (
                self._spoken[rng.integers(len(self._spoken))]
                if kind
                else self._speech.draw(rng).samples
            )
            sound = played(rng, said, 0.75, 1.35 if rng.random() < 0.8 else 2).samples
        if rng.random() < 0.25:  # the room's echo
            decay = np.exp(-np.arange(RATE // 2) / (RATE * rng.uniform(0.01, 0.08)))
            echo = signal.oaconvolve(sound, (rng.normal(size=len(decay)) * decay).astype("f"))
            sound = unit(sound) + unit(echo[:LENGTH]) * log_uniform(rng, 0.2, 2)
        if rng.random() < 0.3:  # through the chest piece
            sound = muffled(sound, log_uniform(rng, 400, 1200), rng.choice([2, 4]))
        return unit(sound)

    def noise(self, rng: Rng) -> np.ndarray:
        kind = rng.choice(8, p=[0.46, 0.1, 0.04, 0.06, 0.08, 0.06, 0.15, 0.05])
        if kind == 0:
            return played(rng, self._everyday.draw(rng).samples, 0.5, 1.5).samples
        if kind > 5:
            return unit((motor, clicks)[kind - 6](rng))
        made_up = (noises.hiss, noises.rumble, noises.hum, noises.knocks, noises.train)
        return unit(made_up[kind - 1](rng, LENGTH))

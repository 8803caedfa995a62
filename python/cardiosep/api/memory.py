"""A recorder that keeps everything."""

from collections import defaultdict

import numpy as np

from ..engine import Event
from ..results.findings import Findings, RateRow
from ..results.tables import Sound, sound_of
from .results import Beat


class Memory:
    def __init__(self) -> None:
        self.pieces: dict[str, list[np.ndarray]] = defaultdict(list)
        self.findings = Findings()
        self.rates: list[RateRow] = []
        self.sounds: list[Sound] = []

    def audio(self, name: str, samples: np.ndarray) -> None:
        self.pieces[name].append(samples)

    def event(self, event: Event) -> None:
        if event["kind"] == "beat":
            self.sounds.append(sound_of(event))
        if row := self.findings.add(event):
            self.rates.append(row)

    def whole(self, name: str) -> np.ndarray:
        return np.concatenate([np.zeros(0, np.float32), *self.pieces[name]])

    @property
    def beats(self) -> list[Beat]:
        return [Beat(each.time_s, each.sound, each.confidence) for each in self.sounds]

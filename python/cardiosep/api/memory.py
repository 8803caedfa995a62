"""A recorder that keeps everything."""

from collections import defaultdict

import numpy as np

from ..engine import Event
from ..results.csv_files import ALWAYS, RateRow, Row, Sound, files_for
from ..results.digest import Digest
from .results import Beat


class Memory:
    def __init__(self) -> None:
        self.pieces: dict[str, list[np.ndarray]] = defaultdict(list)
        self.digest = Digest()
        self.tables: dict[str, list[Row]] = {file: [] for file in ALWAYS}

    def audio(self, name: str, samples: np.ndarray) -> None:
        self.pieces[name].append(samples)

    def event(self, event: Event) -> None:
        self.events([event])

    def events(self, events: list[Event]) -> None:
        self._keep(self.digest.rows_of(events).cells())

    def finish(self) -> None:
        self._keep(self.digest.take_rest())

    def _keep(self, rows: list[tuple[str, Row]]) -> None:
        for file in files_for(self.digest.kinds_seen):
            self.tables.setdefault(file, [])
        for file, row in rows:
            self.tables[file].append(row)

    def whole(self, name: str) -> np.ndarray:
        return np.concatenate([np.zeros(0, np.float32), *self.pieces[name]])

    @property
    def rates(self) -> list[RateRow]:
        return [RateRow(**row) for row in self.tables["rates.csv"]]

    @property
    def sounds(self) -> list[Sound]:
        return [Sound(**row) for row in self.tables["sounds.csv"]]

    @property
    def beats(self) -> list[Beat]:
        return [Beat(each.time_s, each.sound, each.confidence) for each in self.sounds]

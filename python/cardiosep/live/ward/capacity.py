"""Whether the processor has room for another patient."""

import time

import numpy as np

from ...common.constants import ANALYSIS_RATE
from ...engine import Engine
from ...parameters.settings import Settings

USABLE_SHARE = 0.8  # of the workers' cores
RECEIVING_COST = 0.0002  # of a core for each patient, outside the workers
MOST_LAG_S = 0.5
MEMORY_S = 200  # of audio, over all patients
TRIAL_S = 4


class Capacity:
    """It goes by what a second of audio has cost of late, and by how late the workers are."""

    def __init__(self, settings: Settings, workers: int) -> None:
        self._workers = workers
        self._audio_s, self._spent_s = 1.0, _trial_cost(settings)
        self._lag_s, self._lag_at_s = 0.0, 0.0

    def note(self, audio_s: float, spent_s: float, lag_s: float) -> None:
        kept = max(1 - audio_s / MEMORY_S, 0)
        self._audio_s, self._spent_s = (
            kept * self._audio_s + audio_s,
            kept * self._spent_s + spent_s,
        )
        self._lag_s, self._lag_at_s = 0.9 * self._lag_s + 0.1 * lag_s, time.monotonic()

    @property
    def is_behind(self) -> bool:
        return self._lag_s > MOST_LAG_S and time.monotonic() - self._lag_at_s < 2

    @property
    def patients(self) -> int:
        """The most that it can follow."""
        cost = self._spent_s / self._audio_s + RECEIVING_COST
        return max(1, int(USABLE_SHARE * self._workers / cost))


def _trial_cost(settings: Settings) -> float:
    engine = Engine(ANALYSIS_RATE, settings)
    seconds = max(TRIAL_S, int(engine.latency_s) + 1)
    noise = np.random.default_rng(0).normal(size=(2 * seconds, ANALYSIS_RATE // 2)).astype("f")
    started_s = time.thread_time()
    for piece in noise:
        engine.process(piece)
    return (time.thread_time() - started_s) / seconds

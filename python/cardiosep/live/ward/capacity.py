"""Whether the processor has room for another patient."""

import time

import numpy as np

from ...common.constants import ANALYSIS_RATE
from ...engine import Engine
from ...engine.settings import Settings

USABLE_SHARE = 0.7  # of the workers' cores
RECEIVING_COST = 0.0002  # of a core for each patient, outside the workers
TURN_COST, RECORDING_COST = 0.0004, 0.0002  # beside the engine's
MOST_LAG_S = 0.5
MEMORY_S = 200  # of audio, over all patients
TRIAL_S, TRIALS = 4, 4


class Capacity:
    """It goes by what a second of audio has cost of late, and by how late the workers are."""

    def __init__(self, settings: Settings, workers: int, records: bool = False) -> None:
        self._workers = workers
        self._least_cost = _trial_cost(settings) + TURN_COST + records * RECORDING_COST
        self._audio_s, self._spent_s = 1.0, self._least_cost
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
        # Late turns are long, and so cheap: a low cost is no sign of room.
        cost = max(self._spent_s / self._audio_s, self._least_cost) + RECEIVING_COST
        return max(1, int(USABLE_SHARE * self._workers / cost))


def _trial_cost(settings: Settings) -> float:
    engine = Engine(ANALYSIS_RATE, settings)
    seconds = max(TRIAL_S, int(engine.latency_s) + 1)
    noise = np.random.default_rng(0).normal(size=(seconds, ANALYSIS_RATE)).astype("f")
    spent_s = [np.inf]
    for _ in range(TRIALS):  # a busy moment must not count
        started_s = time.thread_time()
        for piece in noise:
            engine.process(piece)
        spent_s.append(time.thread_time() - started_s)
    return min(spent_s) / seconds

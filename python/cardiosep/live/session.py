"""Follows one input until it ends."""

import threading
import time
from collections.abc import Callable

from ..common.constants import ANALYSIS_RATE
from .inputs import Input, Piece
from .monitor import Status
from .patient import Patient

# Waking for each packet would cost more than the analysis. Someone who listens needs it sooner.
BATCH_S, BATCH_WHEN_HEARD_S = 0.1, 0.02
MOST_AT_ONCE_S = 0.25  # with more, a status could carry the readings of the next second
GIVEN_UP_AFTER_S = 3


class Session:
    """`show` gets each status, and may end the session with False, as setting `stopping` does."""

    def __init__(
        self,
        source: Input,
        patient: Patient,
        show: Callable[[Status], bool],
        duration_s: float | None,
        stopping: threading.Event,
    ) -> None:
        self._source, self._patient, self._show = source, patient, show
        self._duration_s, self._stopping = duration_s, stopping

    def run(self) -> None:
        try:
            while not (self._stopping.is_set() or self._source.ended or self._is_complete()):
                if not self._step().waiting:
                    time.sleep(BATCH_WHEN_HEARD_S if self._patient.sound.is_heard else BATCH_S)
            self._source.finish()
            self._patient.stats = self._source.take(0).stats
            while self._step().waiting and self._room():
                pass
            self._step(last=True)
        finally:
            self._source.finish()
            self._patient.close()

    def _room(self) -> int:
        sample_rate = self._patient.stats.get("sample_rate")
        most = round(MOST_AT_ONCE_S * (sample_rate or ANALYSIS_RATE))
        if not self._duration_s:
            return most
        left = round(self._duration_s * sample_rate) - self._patient.length if sample_rate else 0
        return min(left, most)

    def _is_complete(self) -> bool:
        stats = self._patient.stats
        if "sample_rate" in stats:
            return not self._room()
        # A stream that ended before its rate was found will never be known to be long enough.
        return bool(self._duration_s) and stats.get("silent_s", 0) > GIVEN_UP_AFTER_S

    def _step(self, last: bool = False) -> Piece:
        piece = self._source.take(0 if last else self._room())
        for status in self._patient.take(piece, last):
            if not self._show(status):
                self._stopping.set()
        return piece

"""Starts a method afresh after each break, where the audio may become another patient's."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..common.constants import ANALYSIS_RATE

TIMES = ("time_s", "start_s", "end_s")


class _Restarting:
    """`current` is the method's stream for this stretch, which starts at the sample `_start`."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make, self.current = make, make()
        self._starts: deque[int] = deque()
        self._start = self._position = 0

    def note_break(self, offset: int, count: int) -> None:
        self._starts.append(offset + count)

    def _results(self, samples: np.ndarray, last: bool) -> Iterator[Any]:
        while self._starts and self._starts[0] < self._position + len(samples):
            ending, samples = np.split(samples, [max(self._starts.popleft() - self._position, 0)])
            yield self.current.process(ending, True)
            self._start = self._position = self._position + len(ending)
            self._restart()
        self._position += len(samples)
        yield self.current.process(samples, last)

    def _restart(self) -> None:
        self.current = self._make()


class RestartingSeparator(_Restarting):
    def process(self, samples: np.ndarray, last: bool) -> np.ndarray:
        return np.concatenate(list(self._results(samples, last)), axis=1)


class RestartingDetector(_Restarting):
    def __init__(self, make: Callable[[], Any]) -> None:
        super().__init__(make)
        self._lost: deque[tuple[int, int]] = deque()  # those that a later stretch must hear of

    def note_lost(self, offset: int, count: int) -> None:
        self.current.note_lost(offset - self._start, count)
        self._lost.append((offset, count))

    def process(self, samples: np.ndarray, last: bool) -> list[dict[str, Any]]:
        beats = [
            beat | {key: beat[key] + self._start / ANALYSIS_RATE for key in TIMES}
            for found in self._results(samples, last)
            for beat in found
        ]
        while self._lost and sum(self._lost[0]) <= self._position:
            self._lost.popleft()
        return beats

    def _restart(self) -> None:
        super()._restart()
        for offset, count in self._lost:
            self.current.note_lost(offset - self._start, count)

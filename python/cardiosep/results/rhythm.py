"""Systole and diastole from a stream of heart sounds."""

from collections import deque
from statistics import median

RELIABLE = 0.8
LEAST_CYCLES = 3
LONGEST_CYCLE_S = 2.6
NORMAL_CHANGE = 0.3  # an interval further than this from the recent median is ectopic, or a slip


class Rhythm:
    """Counts only whole cycles, S1 to S2 to S1, whose three sounds are all reliable."""

    def __init__(self) -> None:
        self._sounds: deque[tuple[float, str]] = deque(maxlen=3)
        self._recent: deque[float] = deque(maxlen=9)
        self._cycles = 0
        self._systole = self._diastole = 0.0

    def add(self, time_s: float, sound: str, confidence: float) -> None:
        self._sounds.append((time_s, sound if confidence >= RELIABLE else "unsure"))
        if [name for _, name in self._sounds] != ["S1", "S2", "S1"]:
            return
        start, middle, end = (time for time, _ in self._sounds)
        interval = end - start
        if interval > LONGEST_CYCLE_S:
            return
        self._recent.append(interval)
        if abs(interval / median(self._recent) - 1) > NORMAL_CHANGE:
            return
        self._cycles += 1
        self._systole += middle - start
        self._diastole += end - middle

    def figures(self) -> dict[str, float | None]:
        sums = {"systole_s": self._systole, "diastole_s": self._diastole}
        if self._cycles < LEAST_CYCLES:
            return dict.fromkeys(sums)
        return {name: round(total / self._cycles, 3) for name, total in sums.items()}

"""Systole, diastole and heart-rate variability from a stream of heart sounds."""

import math
from collections import deque
from statistics import median

RELIABLE = 0.8
LEAST_CYCLES, LEAST_INTERVALS = 3, 8
LONGEST_CYCLE_S = 2.6
NORMAL_CHANGE = 0.3  # an interval further than this from the recent median is ectopic, or a slip


class Rhythm:
    """Counts only whole cycles, S1 to S2 to S1, whose three sounds are all reliable."""

    def __init__(self) -> None:
        self._sounds: deque[tuple[float, str]] = deque(maxlen=3)
        self._recent: deque[float] = deque(maxlen=9)
        self._cycles = self._steps = 0
        self._systole = self._diastole = self._sum = self._squares = self._step_squares = 0.0
        self._previous = (math.nan, 0.0)  # the last normal interval's end and length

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
        self._sum += interval
        self._squares += interval**2
        if self._previous[0] == start:
            self._steps += 1
            self._step_squares += (interval - self._previous[1]) ** 2
        self._previous = end, interval

    def figures(self) -> dict[str, float | None]:
        figures: dict[str, float | None] = dict.fromkeys(
            ("systole_s", "diastole_s", "sdnn_ms", "rmssd_ms")
        )
        count = self._cycles
        if count >= LEAST_CYCLES:
            figures["systole_s"] = round(self._systole / count, 3)
            figures["diastole_s"] = round(self._diastole / count, 3)
        if self._steps >= LEAST_INTERVALS:
            variance = max(self._squares - self._sum**2 / count, 0) / (count - 1)
            figures["sdnn_ms"] = round(1000 * math.sqrt(variance), 1)
            figures["rmssd_ms"] = round(1000 * math.sqrt(self._step_squares / self._steps), 1)
        return figures

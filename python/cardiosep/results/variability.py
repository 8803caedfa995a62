"""Heart-rate variability from a stream of S1s, or the reason why it would be a guess."""

import math
from collections import deque
from statistics import median
from typing import Any

from .rhythm import LONGEST_CYCLE_S, NORMAL_CHANGE, RELIABLE

# How well an S1 correlates with the typical one: enough to be timed by it, and beyond doubt.
ALIKE, VERY_ALIKE = 0.55, 0.7
LEAST_PAIRS, PLENTY_OF_PAIRS = 8, 100
LEAST_SHARE = 0.4  # of all pairs, unless there are plenty
LEAP, MOST_LEAPS = 0.25, 0.15  # of the interval before; of the intervals
AGREEING_SHARE, AGREEING_MS = 0.25, 8
# Beats that were timed with no audio jitter by several ms, which would swamp a smaller figure.
LEAST_UNALIGNED_MS = {"sdnn": 20, "rmssd": 40}

TOO_FEW = "too few clear beats"
TOO_UNEVEN = "the pulse is too uneven"
TOO_COARSE = "the beats cannot be timed finely enough"


class _Intervals:
    """Sums over some of the intervals, and over the pairs of them that share a beat."""

    def __init__(self) -> None:
        self.count = self.pairs = 0
        self._sum = self._squares = self._step_squares = 0.0
        self._previous = (math.nan, 0.0)  # the last interval's end and length

    def add(self, start_s: float, end_s: float) -> None:
        interval = end_s - start_s
        self.count += 1
        self._sum += interval
        self._squares += interval**2
        if self._previous[0] == start_s:
            self.pairs += 1
            self._step_squares += (interval - self._previous[1]) ** 2
        self._previous = end_s, interval

    def milliseconds(self, name: str) -> float:
        if name == "rmssd":
            return 1000 * math.sqrt(self._step_squares / self.pairs)
        spread = max(self._squares - self._sum**2 / self.count, 0)
        return 1000 * math.sqrt(spread / (self.count - 1))


class Variability:
    def __init__(self) -> None:
        self._last: dict[str, Any] | None = None
        self._recent: deque[float] = deque(maxlen=8)
        self._clear, self._timed, self._sure = _Intervals(), _Intervals(), _Intervals()
        self._beats = self._intervals = self._leaps = 0
        self._is_aligned = False

    def add(self, s1: dict[str, Any]) -> None:
        first, last, self._last = self._last, s1, s1
        self._beats += 1
        self._is_aligned = "correlation" in s1
        if first is None or min(first["confidence"], last["confidence"]) < RELIABLE:
            return
        interval = last["time_s"] - first["time_s"]
        if not 0 < interval <= LONGEST_CYCLE_S:
            return
        usual, before = (median(self._recent), self._recent[-1]) if self._recent else [interval] * 2
        self._recent.append(interval)
        is_normal = abs(interval / usual - 1) <= NORMAL_CHANGE
        self._intervals += 1
        self._leaps += not is_normal or abs(interval / before - 1) > LEAP
        if not is_normal:
            return
        correlation = min(first.get("correlation", 1), last.get("correlation", 1))
        for intervals, least in ((self._clear, 0), (self._timed, ALIKE), (self._sure, VERY_ALIKE)):
            if correlation >= least:
                intervals.add(first["time_s"], last["time_s"])

    def figures(self) -> dict[str, float | str | None]:
        figures: dict[str, float | str | None] = {}
        for name in LEAST_UNALIGNED_MS:
            reason = self._doubt(name)
            figures[f"{name}_ms"] = None if reason else round(self._timed.milliseconds(name), 1)
            figures[f"{name}_reason"] = reason
        return figures

    def _doubt(self, name: str) -> str | None:
        clear, timed, sure = self._clear, self._timed, self._sure
        if self._leaps > max(MOST_LEAPS * self._intervals, 3):
            return TOO_UNEVEN
        needed = min(max(LEAST_SHARE * (self._beats - 2), LEAST_PAIRS), PLENTY_OF_PAIRS)
        if clear.pairs < needed:
            return TOO_FEW
        if timed.pairs < needed:
            return TOO_COARSE
        figure = timed.milliseconds(name)
        if not self._is_aligned and figure < LEAST_UNALIGNED_MS[name]:
            return TOO_COARSE
        # One mistimed beat can make a small RMSSD, which then changes when only the surest count.
        slack = max(AGREEING_SHARE * figure, AGREEING_MS)
        if name == "rmssd" and (not sure.pairs or abs(figure - sure.milliseconds(name)) > slack):
            return TOO_COARSE
        return None

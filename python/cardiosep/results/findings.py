"""From result messages to the rows of rates.csv and the figures of summary.json."""

from collections import Counter
from typing import Any, NamedTuple

from ..common.constants import NOTICE
from ..engine.settings import Settings
from .rhythm import Rhythm
from .variability import Variability

FORMAT_VERSION = 1
HEART_WINDOW_S = 10
BREATHING_WINDOW_S = 60
LEAST_RELIABLE_SHARE = 0.15
BEATS_MISSED, MOST_MISSED_SHARE = "some beats may have been missed", 1 / 3


class RateRow(NamedTuple):
    time_s: int
    heart_rate_bpm: float | None
    confidence: float
    breathing_rate_bpm: float | None


class MeanRate:
    """The mean of one kind of reading over a recording, in constant memory."""

    def __init__(self, window_s: float) -> None:
        self._window_s = window_s
        self._sum = self._weight = self._reliable = 0.0
        self._reasons: Counter[str] = Counter()
        self._latest: dict[str, Any] = {"time_s": 0, "reason": "too short"}

    def add(self, reading: dict[str, Any]) -> None:
        self._latest = reading
        if "bpm" not in reading:
            self._reasons[reading["reason"]] += 1
            return
        # Early readings rest on little, and the last must stand for all that only it covers.
        weight = min(reading["time_s"] / self._window_s, 1.0)
        if reading["final"]:
            weight *= self._window_s / 2
        self._sum += weight * reading["bpm"]
        self._weight += weight
        self._reliable += 1

    @property
    def reliable_share(self) -> float:
        return self._reliable / self._readings()

    @property
    def missed_share(self) -> float:
        return self._reasons[BEATS_MISSED] / self._readings()

    def _readings(self) -> float:
        return max(self._reliable + self._reasons.total() - self._reasons["too short"], 1)

    def result(self) -> tuple[float | None, str | None]:
        """The rate, or the reason why there is none."""
        if self._latest["time_s"] <= self._window_s + 0.5:  # one reading covers everything
            bpm = self._latest.get("bpm")
            return bpm and round(bpm, 2), self._latest.get("reason")
        if self.missed_share > MOST_MISSED_SHARE:  # the rest are those between the pauses
            return None, BEATS_MISSED
        # A few stray readings in a long stretch of noise are no pulse; a full window of them is.
        if self._reliable >= 2 * self._window_s or self.reliable_share >= LEAST_RELIABLE_SHARE:
            return round(self._sum / self._weight, 2), None
        reasons = [reason for reason, _ in self._reasons.most_common() if reason != "too short"]
        return None, reasons[0] if reasons else "too short"


class MeanBreathingRate(MeanRate):
    """The estimator's final message is its own mean, which leaves out slips to half or double."""

    def result(self) -> tuple[float | None, str | None]:
        if not self._latest.get("final"):
            return super().result()
        bpm = self._latest.get("bpm")
        return bpm and round(bpm, 2), self._latest.get("reason")


class Findings:
    def __init__(self) -> None:
        self._means = {
            "heart_rate": MeanRate(HEART_WINDOW_S),
            "breathing_rate": MeanBreathingRate(BREATHING_WINDOW_S),
        }
        self._rhythm, self._variability = Rhythm(), Variability()
        self._unpaired: dict[int, dict[str, dict[str, Any]]] = {}

    def add(self, event: dict[str, Any]) -> RateRow | None:
        """Take a message. Returns a second's row once both of its rates are in."""
        kind = event["kind"]
        if kind == "beat":
            self._rhythm.add(event["time_s"], event["sound"], event["confidence"])
            if event["sound"] == "S1":
                self._variability.add(event)
        if kind not in self._means:
            return None
        self._means[kind].add(event)
        if event["final"]:
            return None
        second = round(event["time_s"])
        self._unpaired.setdefault(second, {})[kind] = event
        return self._row(second) if len(self._unpaired[second]) == len(self._means) else None

    def remaining_rows(self) -> list[RateRow]:
        return [self._row(second) for second in sorted(self._unpaired)]

    def _row(self, second: int) -> RateRow:
        readings = self._unpaired.pop(second)
        heart, breathing = (readings.get(kind, {}) for kind in self._means)
        return RateRow(second, heart.get("bpm"), heart.get("confidence", 0), breathing.get("bpm"))

    def summary(
        self, settings: Settings | None, duration_s: float, warnings: list[str]
    ) -> dict[str, Any]:
        summary: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "method": settings and settings.method,
            "beats": settings and settings.beats,
            "duration_s": round(duration_s, 4),
        }
        for kind, mean in self._means.items():
            summary[f"{kind}_bpm"], summary[f"{kind}_reason"] = mean.result()
        has_pulse = summary["heart_rate_bpm"] is not None
        share = self._means["heart_rate"].reliable_share
        if has_pulse and share < 0.7 and duration_s > HEART_WINDOW_S + 0.5:
            warnings = [*warnings, f"The heart rate was reliable only {share:.0%} of the time."]
        if has_pulse and self._means["heart_rate"].missed_share >= 0.1:
            warnings = [*warnings, "The heart rate leaves out pauses in which no beat was heard."]
        rhythm = (self._rhythm if has_pulse else Rhythm()).figures()
        variability = (self._variability if has_pulse else Variability()).figures()
        return {**summary, **rhythm, **variability, "warnings": warnings, "notice": NOTICE}

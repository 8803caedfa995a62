"""The released way to sum up messages and write their lines, on today's classes."""

from typing import Any

from ..native import kernels
from ..results.csv_files import RateRow, Sound, cells_of, lines
from ..results.digest import Digest


class Findings(Digest):
    def add(self, event: dict[str, Any]) -> RateRow | None:
        return next((RateRow(**row) for file, row in self.take(event) if file == "rates.csv"), None)

    def remaining_rows(self) -> list[RateRow]:
        return [RateRow(**row) for file, row in self.take_rest() if file == "rates.csv"]


class MeanRate:
    kind, window_s = "heart_rate", 10

    def __init__(self, window_s: float) -> None:
        if window_s != self.window_s:
            raise ValueError(f"window_s must be the engine's, {self.window_s}")
        self._summary = kernels.summary_builder()

    def add(self, reading: dict[str, Any]) -> None:
        self._summary.add({**reading, "kind": self.kind})

    def result(self) -> tuple[float | None, str | None]:
        figures = self._summary.result(0)
        return figures[f"{self.kind}_bpm"], figures[f"{self.kind}_reason"]


class MeanBreathingRate(MeanRate):
    kind, window_s = "breathing_rate", 60


class Rhythm:
    def __init__(self) -> None:
        self._summary = kernels.summary_builder()
        self._summary.add({"kind": "heart_rate", "time_s": 1, "bpm": 60})  # or no beat is trusted

    def add(self, time_s: float, sound: str, confidence: float) -> None:
        beat = {"kind": "beat", "time_s": time_s, "sound": sound, "confidence": confidence}
        self._summary.add(beat)

    def figures(self) -> dict[str, float | None]:
        figures = self._summary.result(0)
        return {key: figures[key] for key in ("systole_s", "diastole_s", "sdnn_ms", "rmssd_ms")}


def sound_of(event: dict[str, Any]) -> Sound:
    return Sound(**cells_of({"kind": "beat", **event}, "sounds.csv"))


def rate_line(row: RateRow) -> str:
    return lines("rates.csv", [row._asdict()])


def beat_line(sound: Sound) -> str:
    return lines("beats.csv", [sound._asdict()])


def sound_line(sound: Sound) -> str:
    return lines("sounds.csv", [sound._asdict()])

"""The result folder. docs/command-line.md describes its files."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..common.whole_files import write_whole
from ..parameters.settings import Settings
from .findings import Findings, RateRow
from .growing_files import GrowingFile, GrowingWav


class ResultFolder:
    """A recorder that writes results as they come, and overwrites none but its own summary.

    Use it in a `with` statement. Only `write_summary` makes summary.json, so a folder without one
    is unfinished.
    """

    def __init__(self, path: Path, sample_rate: int, settings: Settings) -> None:
        self.path, self._sample_rate, self._settings = path, sample_rate, settings
        path.mkdir(parents=True, exist_ok=True)
        self._findings = Findings()
        self._rates = GrowingFile(path / "rates.csv", ",".join(RateRow._fields).encode() + b"\n")
        self._beats = GrowingFile(path / "beats.csv", b"time_s,sound\n")
        self._sounds: dict[str, GrowingWav] = {}
        for name in ("heart", "lung"):
            self.audio(name, np.zeros(0, np.float32))

    def audio(self, name: str, samples: np.ndarray) -> None:
        """Append to NAME.wav, which is 16-bit if the samples are, and float otherwise."""
        if name not in self._sounds:
            path = self.path / f"{name}.wav"
            self._sounds[name] = GrowingWav(path, self._sample_rate, samples.dtype)
        self._sounds[name].write(samples)

    def event(self, event: dict[str, Any]) -> None:
        if event["kind"] == "beat":
            self._beats.append(f"{event['time_s']:.3f},{event['sound']}\n".encode())
        if row := self._findings.add(event):
            self._write_row(row)

    def finish(self, warnings: Sequence[str] = (), **extra: Any) -> dict[str, Any]:
        """Write the last rows, then the summary."""
        for row in self._findings.remaining_rows():
            self._write_row(row)
        return self.write_summary(warnings, **extra)

    def write_summary(self, warnings: Sequence[str] = (), **extra: Any) -> dict[str, Any]:
        """Write summary.json for what has come so far, whole or not at all."""
        duration_s = self._sounds["heart"].frames / self._sample_rate
        summary = {**self._findings.summary(self._settings, duration_s, list(warnings)), **extra}
        write_whole(self.path / "summary.json", json.dumps(summary, indent=2).encode() + b"\n")
        return summary

    def __enter__(self) -> "ResultFolder":
        return self

    def __exit__(self, *exception: object) -> None:
        for file in (self._rates, self._beats, *self._sounds.values()):
            file.close()

    def _write_row(self, row: RateRow) -> None:
        heart, breathing = (
            "" if rate is None else f"{rate:.1f}"
            for rate in (row.heart_rate_bpm, row.breathing_rate_bpm)
        )
        self._rates.append(f"{row.time_s},{heart},{row.confidence:.2f},{breathing}\n".encode())

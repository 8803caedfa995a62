"""Read a finished result folder back, without loading its sounds whole."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import numpy as np
import soundfile
from numpy.typing import NDArray

from ..engine.readings import EACH_SECOND

Array: TypeAlias = NDArray[np.float64]

BLOCK_FRAMES = 1 << 18


class StoredResult:
    """Each series has a value a second from second 1 on, or NaN where there was no answer."""

    def __init__(self, folder: Path) -> None:
        self.summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        self.series: dict[str, Array] = {  # by kind; an earlier release wrote fewer
            reading.kind: np.array(
                [float(row[reading.figure] or "nan") for row in _rows(folder / file)]
            )
            for reading in EACH_SECOND
            if (file := reading.charted_file) and reading.figure in self.summary
        }
        self.heart_rates = self.series["heart_rate"]
        self.beats = [(float(row["time_s"]), row["sound"]) for row in _rows(folder / "beats.csv")]
        parts = (folder / f"{name}.wav" for name in ("heart", "lung", "noise"))
        self._parts = {path.stem: path for path in parts if path.exists()}
        info = soundfile.info(bytes(self._parts["heart"]))
        self.sample_rate: int = info.samplerate
        self.frames: int = info.frames
        self.duration_s = self.frames / self.sample_rate
        listed = [(each["start_s"], each["end_s"]) for each in self.summary.get("stretches", [])]
        self.stretches: list[tuple[float, float]] = listed or [(0, self.duration_s)]

    def times_of(self, sound: str) -> Array:
        return np.array([time_s for time_s, name in self.beats if name == sound])

    def sounds(self, start_s: float, end_s: float) -> dict[str, Array]:
        """The mixture and its parts over one stretch."""
        start, stop = round(start_s * self.sample_rate), round(end_s * self.sample_rate)
        parts = {
            name: soundfile.read(bytes(path), start=start, stop=stop)[0]
            for name, path in self._parts.items()
        }
        return {"mixture": sum(parts.values()), **parts}

    def heart_outline(self, columns: int) -> Array:
        """The lowest and highest heart sample, in turn, of each of about `columns` stretches."""
        step = -(-self.frames // columns)
        low, high = np.full(columns, np.inf), np.full(columns, -np.inf)
        with soundfile.SoundFile(bytes(self._parts["heart"])) as file:
            for start in range(0, self.frames, min(step, BLOCK_FRAMES)):
                block, column = file.read(min(step, BLOCK_FRAMES), "float32"), start // step
                low[column] = min(low[column], block.min())
                high[column] = max(high[column], block.max())
        return np.column_stack([low, high])[np.isfinite(low)].ravel()


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file)

"""Read a finished result folder back, without loading its sounds whole."""

import csv
import json
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import soundfile
from numpy.typing import NDArray

from ..engine.readings import EACH_SECOND, LEAD, Reading
from ..results.lung_sounds import FILE, lung_sounds_in

Array: TypeAlias = NDArray[np.float64]

BLOCK_FRAMES = 1 << 18


class HeartSound(NamedTuple):
    """Where its edges were not stored, both are at its centre, `time_s`."""

    name: str
    time_s: float
    start_s: float
    end_s: float


class StoredResult:
    """Each series has a value a second from second 1 on, or NaN where there was no answer."""

    def __init__(self, folder: Path) -> None:
        self.summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        self._folder = folder
        self.version = _version_of(folder)
        parts = (folder / f"{name}.wav" for name in ("heart", "lung", "noise"))
        self._parts = {path.stem: path for path in parts if path.exists()}
        info = soundfile.info(bytes(self._parts["heart"]))
        self.sample_rate: int = info.samplerate
        self.frames: int = max(info.frames, 1)  # a chart cannot span no time at all
        self.duration_s = self.frames / self.sample_rate
        self.series: dict[str, Array] = {  # by kind; an earlier release wrote fewer
            reading.kind: read_series(folder, reading, self.duration_s)
            for reading in EACH_SECOND
            if reading.charted_file and reading.figure in self.summary
        }
        self.heart_rates = self.series[LEAD.kind]
        self.beats = sorted(
            (sound for sound in _heart_sounds(folder) if sound.time_s <= self.duration_s),
            key=lambda sound: sound.time_s,
        )
        self.lung_sounds = lung_sounds_in(self.rows_of(FILE))
        listed = [(each["start_s"], each["end_s"]) for each in self.summary.get("stretches", [])]
        self.stretches: list[tuple[float, float]] = listed or [(0, self.duration_s)]

    def rows_of(self, file: str) -> list[dict[str, str]]:
        """Empty if there is no such file."""
        path = self._folder / file
        return list(_rows(path)) if path.exists() else []

    def times_of(self, name: str) -> Array:
        return np.array([sound.time_s for sound in self.beats if sound.name == name])

    def sounds(self, start_s: float, end_s: float) -> dict[str, Array]:
        """The mixture and its parts between two times. A part that ends early is silent."""
        start, stop = round(start_s * self.sample_rate), round(end_s * self.sample_rate)
        parts = {
            name: soundfile.read(bytes(path), stop - start, start, fill_value=0)[0]
            for name, path in self._parts.items()
        }
        return {"mixture": sum(parts.values()), **parts}

    def heart_swings(self, step: int) -> Array:
        """From the lowest to the highest heart sample, for each `step` samples in turn."""
        swings = []
        with soundfile.SoundFile(bytes(self._parts["heart"])) as file:
            for block in file.blocks(step * math.ceil(BLOCK_FRAMES / step), dtype="float32"):
                edges = np.arange(0, len(block), step)
                swings.append(np.maximum.reduceat(block, edges) - np.minimum.reduceat(block, edges))
        return np.concatenate(swings, dtype=float)


def read_series(folder: Path, reading: Reading, duration_s: float) -> Array:
    """A reading's value at each whole second of the recording, or NaN."""
    values = np.full(int(duration_s), np.nan)
    for row in _rows(folder / str(reading.charted_file)):
        if 1 <= (second := round(float(row["time_s"]))) <= len(values):
            values[second - 1] = float(row[reading.figure] or "nan")
    return values


def reliable_share(series: Array) -> float:
    """How much of the time had a reading, from 0 to 1."""
    return float(np.isfinite(series).mean()) if len(series) else 0.0


def _heart_sounds(folder: Path) -> Iterator[HeartSound]:
    """The first release wrote no sounds.csv."""
    table = folder / "sounds.csv"
    for row in _rows(table if table.exists() else folder / "beats.csv"):
        times = (float(row.get(key) or row["time_s"]) for key in ("time_s", "start_s", "end_s"))
        yield HeartSound(row["sound"], *times)


def _version_of(folder: Path) -> str | None:
    """Of the program that analysed the recording. Only a batch notes it."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return str(json.loads((folder / "origin.json").read_bytes())["recipe"]["version"])
    return None


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file)

"""The result folder. docs/results.md describes its files."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..common.whole_files import write_whole
from ..engine.settings import Settings
from . import csv_files
from .digest import Digest
from .growing_files import GrowingFile, GrowingWav

# The summary marks a result as complete, so it comes first: it is the first to be removed.
RECORDED_FILES = (
    "summary.json",
    *csv_files.HEADERS,
    "heart.wav",
    "lung.wav",
    "noise.wav",
    "input.wav",
)


def result_files_in(folder: Path) -> list[Path]:
    return [folder / name for name in RECORDED_FILES if os.path.lexists(folder / name)]


def summary_bytes(summary: dict[str, Any]) -> bytes:
    return json.dumps(summary, indent=2).encode() + b"\n"


class ResultFolder:
    """A recorder that writes results as they come, and overwrites none but its own summary.

    Use it in a `with` statement. Only `write_summary` makes summary.json, so a folder without one
    is unfinished. Without `keep_open` it holds no file open between writes.
    """

    def __init__(
        self, path: Path, sample_rate: int, settings: Settings | None, keep_open: bool = True
    ) -> None:
        self.path, self._sample_rate, self._settings = path, sample_rate, settings
        self._keep_open = keep_open
        path.mkdir(parents=True, exist_ok=True)
        self._digest = Digest()
        self._tables: dict[str, GrowingFile] = {}
        self._kinds_with_files: set[str] | None = None
        self.events([])
        self._sounds: dict[str, GrowingWav] = {}
        for name in ("heart", "lung"):
            self.audio(name, np.zeros(0, np.float32))

    def audio(self, name: str, samples: np.ndarray) -> None:
        """Append to NAME.wav, which is 16-bit if the samples are, and float otherwise."""
        if name not in self._sounds:
            path = self.path / f"{name}.wav"
            self._sounds[name] = GrowingWav(path, self._sample_rate, samples.dtype, self._keep_open)
        self._sounds[name].write(samples)

    def note_break(self, offset: int, count: int) -> None:
        """A new stretch starts after these samples. Call it before the later messages come."""
        self._digest.note_break(offset / self._sample_rate, (offset + count) / self._sample_rate)

    def event(self, event: dict[str, Any]) -> None:
        self.events([event])

    def events(self, events: Sequence[dict[str, Any]]) -> None:
        self._write(self._digest.rows_of(events))

    @property
    def kinds_seen(self) -> set[str]:
        return self._digest.kinds_seen

    def write_unmatched(self) -> None:
        self._write(self._digest.unmatched_rows())

    def finish(self, warnings: Sequence[str] = (), **extra: Any) -> dict[str, Any]:
        """Write the last rows, then the summary."""
        self._write(self._digest.last_rows())
        return self.write_summary(warnings, **extra)

    def write_summary(self, warnings: Sequence[str] = (), **extra: Any) -> dict[str, Any]:
        """Write summary.json for what has come so far, whole or not at all."""
        duration_s = self._sounds["heart"].frames / self._sample_rate
        summary = {**self._digest.summary(self._settings, duration_s, warnings), **extra}
        write_whole(self.path / "summary.json", summary_bytes(summary))
        return summary

    def move(self, path: Path) -> None:
        """To a folder that is empty, or not there."""
        self.path = self.path.rename(path)
        for file in (*self._tables.values(), *self._sounds.values()):
            file.note_move(path)

    def close(self) -> None:
        for file in (*self._tables.values(), *self._sounds.values()):
            file.close()

    def __enter__(self) -> "ResultFolder":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _write(self, rows: Any) -> None:
        if (kinds := self.kinds_seen) != self._kinds_with_files:
            for name in csv_files.files_for(kinds):
                if name not in self._tables:
                    header = csv_files.HEADERS[name].encode()
                    self._tables[name] = GrowingFile(self.path / name, header, self._keep_open)
            self._kinds_with_files = kinds
        for name, text in rows.lines().items():
            self._tables[name].append(text.encode())

"""Reading the labelled recordings, and their split by subject."""

import csv
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

Row = dict[str, str]

TEST_ONLY = ("phone", "teaching", "mems")
UNSEEN_HOSPITAL, UNSEEN_VOICE = "CinC2016-c", "voice4"
FEW_SUBJECTS = ("exercise", "valves", "rhythms")


def is_validation(row: Row) -> bool:
    """One subject in six is held out, or one in three where a sixth would be too few to judge by.

    So are one whole hospital, one voice, and the sets that are for testing only.
    """
    if row["set"] in TEST_ONLY or row["source"].startswith("PASCAL"):
        return True
    if row["source"] == UNSEEN_HOSPITAL or row["subject"] == UNSEEN_VOICE:
        return True
    sixth = zlib.crc32(row["subject"].encode()) % 6
    return sixth == 4 or (sixth == 1 and row["set"] in FEW_SUBJECTS)


def read_table(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


@dataclass(frozen=True)
class Corpus:
    """One side of the split of a folder laid out as docs/accuracy.md describes."""

    root: Path
    validation: bool | None  # None takes both sides

    def rows(self, kind: str, **wanted: str) -> list[Row]:
        return [
            row
            for row in read_table(self.root / "index.csv")
            if row["set"] == kind
            and self.validation in (None, is_validation(row))
            and all(row[key] == value for key, value in wanted.items())
        ]

    def audio(self, row: Row) -> tuple[np.ndarray, int]:
        samples, rate = soundfile.read(self.root / row["set"] / f"{row['name']}.flac")
        return samples, rate

    def audio_at(self, row: Row, rate: int) -> np.ndarray:
        samples, own_rate = self.audio(row)
        return signal.resample_poly(samples, rate, own_rate)

    def marks(self, row: Row) -> list[Row]:
        return read_table(self.root / row["set"] / f"{row['name']}.csv")

    def times(self, row: Row, sounds: tuple[str, ...] = ("S1", "R")) -> np.ndarray:
        return np.array([float(m["time_s"]) for m in self.marks(row) if m["sound"] in sounds])

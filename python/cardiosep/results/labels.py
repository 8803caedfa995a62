"""The sounds of a finished result, in the formats of other tools."""

import csv
import heapq
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..common.whole_files import write_whole
from .csv_files import Sound
from .lung_sounds import FILE, LungSound, lung_sounds_in

UNLABELLED, S1, SYSTOLE, S2, DIASTOLE = range(5)  # CirCor's codes
# The pause after a sound, and the longest that it can be. A longer one has lost a beat.
PAUSES = {("S1", "S2"): (SYSTOLE, 0.55), ("S2", "S1"): (DIASTOLE, 2.2)}


def audacity_lines(sounds: Iterable[Sound | LungSound], duration_s: float) -> Iterator[str]:
    """A region label is its start, its end and its text, between tabs."""
    for sound in sounds:
        yield f"{sound.start_s:.6f}\t{sound.end_s:.6f}\t{sound.sound}\n"


def circor_lines(sounds: list[Sound], duration_s: float) -> Iterator[str]:
    """Start, end and state, between tabs. The stretches cover the recording with no gap."""
    at_s, before = 0.0, ""
    for sound in sounds:
        start_s, end_s = (min(max(edge, at_s), duration_s) for edge in (sound.start_s, sound.end_s))
        state, longest_s = PAUSES.get((before, sound.sound), (UNLABELLED, 0))
        yield from _stretch(at_s, start_s, state if start_s - at_s <= longest_s else UNLABELLED)
        yield from _stretch(start_s, end_s, S1 if sound.sound == "S1" else S2)
        at_s, before = end_s, sound.sound
    yield from _stretch(at_s, duration_s, UNLABELLED)


def _stretch(start_s: float, end_s: float, state: int) -> Iterator[str]:
    if end_s > start_s:
        yield f"{start_s:.6f}\t{end_s:.6f}\t{state}\n"


FORMATS: dict[str, tuple[str, Callable[[list[Sound], float], Iterator[str]]]] = {
    "audacity": ("labels.txt", audacity_lines),
    "circor": ("states.tsv", circor_lines),
}


def write_labels(folder: Path, formats: Iterable[str]) -> None:
    """People edit label files, so one that differs is not replaced."""
    for kind in formats:
        path, content = folder / FORMATS[kind][0], _content(folder, kind)
        if path.exists() and path.read_bytes() != content:
            raise FileExistsError(f"{path} has been edited or is not ours; move it away first")
        write_whole(path, content)


def remove_unedited_labels(folder: Path) -> None:
    for kind, (name, _) in FORMATS.items():
        with suppress(OSError, ValueError, LookupError):
            if (folder / name).read_bytes() == _content(folder, kind):
                (folder / name).unlink()


def _content(folder: Path, kind: str) -> bytes:
    duration_s = json.loads((folder / "summary.json").read_bytes())["duration_s"]
    sounds: list[Any] = [
        Sound(float(row["time_s"]), row["sound"], float(row["start_s"]), float(row["end_s"]), 1)
        for row in _rows(folder / "sounds.csv")
    ]
    if kind == "audacity" and (folder / FILE).exists():
        in_lungs = lung_sounds_in(_rows(folder / FILE))
        sounds = list(heapq.merge(sounds, in_lungs, key=lambda each: each.start_s))
    return "".join(FORMATS[kind][1](sounds, duration_s)).encode()


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as table:
        yield from csv.DictReader(table)

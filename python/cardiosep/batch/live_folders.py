"""The folders that `listen` has recorded, in which only input.wav is a recording."""

import os
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from .origin import read_summary

LIVE_INPUT = "input.wav"
BESIDE_IT = ("heart.wav", "lung.wav", "rates.csv")


def is_live_folder(names: Collection[str]) -> bool:
    return all(name in names for name in (LIVE_INPUT, *BESIDE_IT))


def live_name(path: Path) -> str | None:
    """The folder's name, if this is its recording."""
    if path.name == LIVE_INPUT and all(os.path.isfile(path.with_name(name)) for name in BESIDE_IT):
        return Path(os.path.abspath(path)).parent.name
    return None


def breaks_in(path: Path, sample_rate: int) -> list[tuple[int, int]]:
    """The start and length of each gap between the stretches that `listen` noted."""
    with suppress(LookupError, TypeError, ValueError, OverflowError):
        stretches = read_summary(path.parent)["stretches"] if live_name(path) else []
        edges = [
            (round(one["end_s"] * sample_rate), round(other["start_s"] * sample_rate))
            for one, other in pairwise(stretches)
        ]
        return [(start, end - start) for start, end in edges if 0 <= start <= end]
    return []

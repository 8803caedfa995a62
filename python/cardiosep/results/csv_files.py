"""The result folder's CSV files, as the table of readings declares them."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..native import kernels

Row = dict[str, Any]  # by heading


class RateRow(NamedTuple):
    """A row of rates.csv."""

    time_s: int
    heart_rate_bpm: float | None
    confidence: float
    breathing_rate_bpm: float | None


class Sound(NamedTuple):
    """A row of sounds.csv. `time_s` is the sound's centre."""

    time_s: float
    sound: str
    start_s: float
    end_s: float
    confidence: float


FILES = {file.name: file for file in kernels.csv_files()}
HEADERS = {name: file.header() for name, file in FILES.items()}


def files_for(kinds_seen: Iterable[str]) -> list[str]:
    """One that is on request comes with the first message of its kind."""
    kinds = set(kinds_seen)
    return [name for name, file in FILES.items() if file.is_wanted(kinds)]


ALWAYS = files_for(())


def lines(file: str, rows: Iterable[Mapping[str, Any]]) -> str:
    return "".join(FILES[file].line(dict(row)) for row in rows)


# Both take a message and a file's name. The second gives the cells as the file has them.
cells_of, rounded_cells = kernels.cells_of, kernels.rounded_cells

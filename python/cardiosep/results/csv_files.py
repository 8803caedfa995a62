"""The result folder's CSV files, as the table of readings declares them."""

from collections.abc import Container, Iterable, Mapping
from typing import Any, NamedTuple

from ..engine.readings import READINGS, formatted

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


# The kinds that each file holds, and the digits of each of its columns.
KINDS: dict[str, list[str]] = {}
DIGITS: dict[str, dict[str, int]] = {}
for _reading in READINGS.values():
    for _file, _columns in _reading.files.items():
        KINDS.setdefault(_file, []).append(_reading.kind)
        DIGITS.setdefault(_file, {}).update({heading: digits for _, digits, heading in _columns})
HEADERS = {file: ",".join(columns) + "\n" for file, columns in DIGITS.items()}
# The others come with the first message of their kind.
ALWAYS = [file for file, kinds in KINDS.items() if not READINGS[kinds[0]].is_on_request]


def files_for(kinds_seen: Container[str]) -> list[str]:
    return [
        file
        for file, (kind, *_) in KINDS.items()
        if file in ALWAYS or kind in kinds_seen or READINGS[kind].comes_with in kinds_seen
    ]


def lines(file: str, rows: Iterable[Mapping[str, Any]]) -> str:
    columns = DIGITS[file].items()
    return "".join(
        ",".join(formatted(row[heading], digits) for heading, digits in columns) + "\n"
        for row in rows
    )


def cells_of(event: dict[str, Any], file: str) -> Row:
    """A message of another block may have no edges."""
    event = {"start_s": event["time_s"], "end_s": event["time_s"], **event}
    return {heading: event.get(key) for key, _, heading in READINGS[event["kind"]].files[file]}


def rounded_cells(event: dict[str, Any], file: str) -> Row:
    """As the file has them."""
    return {
        heading: round(cell, DIGITS[file][heading]) if isinstance(cell, float) else cell
        for heading, cell in cells_of(event, file).items()
    }

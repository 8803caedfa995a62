"""Wheezes and crackles: as events, and in words for people."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .csv_files import Row

FILE = "lung_sounds.csv"
SOUNDS = ("wheeze", "crackles")


class LungSound(NamedTuple):
    """A row of lung_sounds.csv. Only a wheeze has a pitch."""

    start_s: float
    end_s: float
    sound: str
    confidence: float
    pitch_hz: float | None


def lung_sounds_in(rows: Iterable[Row]) -> list[LungSound]:
    """In the order of their starts. The cells may be numbers, or text from the file."""
    events = (
        LungSound(
            float(row["start_s"]),
            float(row["end_s"]),
            row["sound"],
            float(row["confidence"]),
            float(row["pitch_hz"]) if row["pitch_hz"] else None,
        )
        for row in rows
    )
    return sorted(events, key=lambda each: each.start_s)


def shares_of(summary: dict[str, Any]) -> list[str]:
    """Such as "wheeze 12%", for each sound that was marked."""
    return [
        f"{sound} {'under 1%' if share < 0.005 else format(share, '.0%')}"
        for sound in SOUNDS
        if (share := summary.get(f"{sound}_share"))
    ]


def shares_in_words(summary: dict[str, Any]) -> str:
    shares = shares_of(summary)
    doubt = ", too little to be sure of" * (summary.get("added_sounds") == "doubtful")
    return f"{' and '.join(shares)} of the time{doubt}" if shares else "none was marked"

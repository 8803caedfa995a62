"""The lines of the result folder's three tables."""

from typing import Any, NamedTuple

from .findings import RateRow


class Sound(NamedTuple):
    """A row of sounds.csv. `time_s` is the sound's centre."""

    time_s: float
    sound: str
    start_s: float
    end_s: float
    confidence: float


HEADERS = {
    "rates.csv": ",".join(RateRow._fields) + "\n",
    "beats.csv": "time_s,sound\n",
    "sounds.csv": ",".join(Sound._fields) + "\n",
}


def sound_of(event: dict[str, Any]) -> Sound:
    """A beat message of another block may have no edges."""
    edges = {"start_s": event["time_s"], "end_s": event["time_s"], **event}
    return Sound(*(edges[field] for field in Sound._fields))


def rate_line(row: RateRow) -> str:
    heart, breathing = (
        "" if rate is None else f"{rate:.1f}"
        for rate in (row.heart_rate_bpm, row.breathing_rate_bpm)
    )
    return f"{row.time_s},{heart},{row.confidence:.2f},{breathing}\n"


def beat_line(sound: Sound) -> str:
    return f"{sound.time_s:.3f},{sound.sound}\n"


def sound_line(sound: Sound) -> str:
    edges = f"{sound.start_s:.3f},{sound.end_s:.3f}"
    return f"{sound.time_s:.3f},{sound.sound},{edges},{sound.confidence:.2f}\n"

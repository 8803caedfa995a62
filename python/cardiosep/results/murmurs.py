"""A summary's murmur: in words for people, and as times."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from .csv_files import Row, Sound

LONGEST_PHASE_S = {"systole": 0.55, "diastole": 2.2}  # past these, a sound has been missed
WINDOW_S = 12

WHEN = {
    "systolic": "in systole, from “lub” to “dub”",
    "diastolic": "in diastole, from “dub” to the next “lub”",
    "both": "both before and after the “dub”",
}


def murmur_in_words(summary: dict[str, Any]) -> str:
    """What there is to say besides "heard" or "not heard"; empty if it was not judged."""
    if (likelihood := summary.get("murmur_likelihood")) is None:
        return ""
    # A model that is at times wrong is never certain.
    words = f"likelihood {min(max(likelihood, 0.01), 0.99):.0%}"
    if summary.get("murmur_timing") not in WHEN:
        return words
    decibels = round(summary["murmur_loudness_db"])
    level = (
        f"{abs(decibels)} decibels {'over' if decibels > 0 else 'under'}"
        if decibels
        else "as loud as"
    )
    pitch_hz = round(summary["murmur_pitch_hz"], -1)
    when = WHEN[summary["murmur_timing"]]
    return f"{when}; {level} the heart sounds; around {pitch_hz:.0f} Hz; {words}"


def span_between(summary: dict[str, Any], one: Sound, other: Sound) -> tuple[float, float] | None:
    """When the murmur sounds between two heart sounds in a row, clear of both."""
    phase = "systole" if one.sound == "S1" else "diastole"
    first, last = (summary.get(f"murmur_{phase}_{edge}") for edge in ("start", "end"))
    seconds = other.time_s - one.time_s
    if (
        first is None
        or last is None
        or one.sound == other.sound
        or seconds > LONGEST_PHASE_S[phase]
    ):
        return None
    start_s, end_s = one.time_s + first * seconds, one.time_s + last * seconds
    clear = max(start_s, one.end_s), min(end_s, other.start_s)
    # A murmur that runs into a heart sound may have been marked as part of it.
    return clear if clear[1] - clear[0] > 0.4 * (end_s - start_s) else (start_s, end_s)


def murmur_spans(
    summary: dict[str, Any], rows: Iterable[Row], sounds: Sequence[Sound]
) -> list[tuple[float, float]]:
    """Its start and end in each beat. `rows` are murmur.csv's, which say which beats had it."""
    said = {round(float(row["time_s"])): row["murmur"] for row in rows if row["murmur"]}

    def was_heard(time_s: float) -> bool:
        """By the reading that has this time nearest to its middle."""
        seconds = [
            each for each in range(math.floor(time_s), math.ceil(time_s) + WINDOW_S) if each in said
        ]
        middle_s = time_s + WINDOW_S / 2
        return (
            bool(seconds) and said[min(seconds, key=lambda each: abs(each - middle_s))] == "heard"
        )

    stretches = summary.get("stretches") or [summary | {"start_s": 0, "end_s": math.inf}]
    return [
        span
        for stretch in stretches
        if stretch.get("murmur") == "heard"
        for one, other in pairwise(sounds)
        if stretch["start_s"] <= one.time_s < other.time_s <= stretch["end_s"]
        and was_heard(one.time_s)
        and (span := span_between(stretch, one, other))
    ]

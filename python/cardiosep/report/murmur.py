"""The murmur's shading on the typical beat, and its sound alone."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..results.csv_files import Sound
from ..results.murmurs import murmur_spans, span_between
from . import media
from .charts import Span
from .marks import Mark
from .median_beat import MedianBeat
from .stored import Array, HeartSound, StoredResult

PLAYED_S, FADE_S, LEAD_IN_S = 10, 0.012, 0.2


class ShownMurmur(NamedTuple):
    marks: list[Mark]
    played: Span
    audio: str  # empty if no beat that the page holds had it


def shown_murmur(
    result: StoredResult, beat: MedianBeat, heart: Array, held: Span
) -> ShownMurmur | None:
    """None unless the typical beat's stretch has one. `heart` is the sound of `held`."""
    stretches = result.summary.get("stretches") or [result.summary]
    summary: dict[str, Any] = next(
        (each for each in stretches if beat.source.start < each.get("end_s", np.inf)), {}
    )
    if summary.get("murmur") != "heard":
        return None
    used = [
        _as_row(each)
        for each in result.beats
        if beat.source.start <= each.time_s <= beat.source.end
    ]
    spans = murmur_spans(summary, result.rows_of("murmur.csv"), used)
    # Where most beats are without it, their median is too.
    marks = _marks(summary, beat) if 2 * len(spans) >= beat.beats - 1 else []
    if not spans:
        return ShownMurmur(marks, held, "")
    start_s = max(spans[0][0] - LEAD_IN_S, held.start)
    played = Span(start_s, min(start_s + PLAYED_S, spans[-1][1] + LEAD_IN_S, held.end))
    return ShownMurmur(marks, played, media.player_uri(_alone(heart, held, spans, played)))


def _as_row(sound: HeartSound, later_s: float = 0) -> Sound:
    name, time_s, start_s, end_s = sound
    return Sound(time_s + later_s, name, start_s + later_s, end_s + later_s, 1)


def _marks(summary: dict[str, Any], beat: MedianBeat) -> list[Mark]:
    """The chart starts before S1, so the end of diastole shows at its left."""
    interval_s = beat.span.seconds
    sounds = [_as_row(each, turn * interval_s) for turn in (-1, 0, 1) for each in beat.sounds]
    marks = []
    for one, other in pairwise(sounds):
        if span := span_between(summary, one, other):
            left, right = (min(max(beat.span.percent(edge), 0), 100) for edge in span)
            width = round(right - left, 4)
            marks += [Mark("murmur", left, width, left, width)] * (width > 0)
    return marks


def _alone(heart: Array, held: Span, spans: list[tuple[float, float]], played: Span) -> Array:
    def sample_at(time_s: float) -> int:
        return min(max(round((time_s - held.start) * media.PLAY_RATE), 0), len(heart))

    gate = np.zeros(len(heart))
    for start_s, end_s in spans:
        first, last = sample_at(start_s), sample_at(end_s)
        along = np.arange(last - first)
        gate[first:last] = np.minimum(
            np.minimum(along, along[::-1]) / (FADE_S * media.PLAY_RATE), 1
        )
    return (heart * gate)[sample_at(played.start) : sample_at(played.end)]

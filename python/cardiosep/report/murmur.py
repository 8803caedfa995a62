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

MOST_PLAYED, FADE_S, LOWEST_HZ = 12, 0.012, 70


class ShownMurmur(NamedTuple):
    marks: list[Mark]
    beats_played: int
    audio: str  # empty if no beat that the page holds had it


def shown_murmur(
    result: StoredResult, beat: MedianBeat, recording: Array, held: Span
) -> ShownMurmur | None:
    """None unless the typical beat's stretch has one. `recording` is the sound of `held`."""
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
    beats = _alone(recording, held, spans, [each.time_s for each in used if each.sound == "S1"])
    return ShownMurmur(marks, len(beats), media.player_uri(np.concatenate(beats)) if beats else "")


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


def _alone(
    recording: Array, held: Span, spans: list[tuple[float, float]], s1_s: list[float]
) -> list[Array]:
    """The half of the beats that have the least else in them, silent but for the murmur.

    The heart sound would not do: the separation can take much of a murmur for breath.
    """

    def sample_at(time_s: float) -> int:
        return min(max(round((time_s - held.start) * media.PLAY_RATE), 0), len(recording))

    gate = np.zeros(len(recording))
    for first, last in (map(sample_at, span) for span in spans):
        along = np.arange(last - first)
        gate[first:last] = np.minimum(
            np.minimum(along, along[::-1]) / (FADE_S * media.PLAY_RATE), 1
        )
    sound = media.audible_band(recording, media.PLAY_RATE, LOWEST_HZ) * gate
    beats = [slice(*edges) for edges in pairwise(map(sample_at, s1_s)) if gate[slice(*edges)].any()]
    beats.sort(key=lambda beat: sound[beat] @ sound[beat] / gate[beat].sum())
    return [sound[beat] for beat in beats[: min((len(beats) + 1) // 2, MOST_PLAYED)]]

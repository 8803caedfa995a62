"""Where each sound is shaded on a chart, and how much room its label has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..results.lung_sounds import SOUNDS, LungSound
from .charts import HEIGHT, WIDTH, Span
from .stored import HeartSound

STRIP_CELLS = 2000


class Mark(NamedTuple):
    """In per cent of the chart. The label is centred in its slot, and hidden if it does not fit."""

    name: str
    left: float
    width: float
    slot_left: float
    slot_width: float


def marks_of(sounds: Sequence[HeartSound], span: Span) -> list[Mark]:
    """S1 and S2 have a row each, and no two slots of a row overlap. So no labels can collide."""
    marks = []
    for name in ("S1", "S2"):
        row = [s for s in sounds if s.name == name and span.start <= s.time_s <= span.end]
        edges = np.array([(span.percent(s.start_s), span.percent(s.end_s)) for s in row])
        edges = np.clip(edges.reshape(-1, 2), 0, 100)
        centres = edges.mean(axis=1)
        # A slot reaches half way to the nearest neighbour, and at most to the chart's end.
        borders = np.r_[0, (centres[:-1] + centres[1:]) / 2, 100]
        reaches = np.maximum(np.minimum(centres - borders[:-1], borders[1:] - centres), 0)
        boxes = np.c_[edges[:, 0], np.diff(edges), centres - reaches, 2 * reaches]
        marks += [Mark(name, *box) for box in boxes.round(4).tolist()]
    return marks


class LungMark(NamedTuple):
    """`left` and `width` are in per cent of the chart."""

    event: LungSound
    left: float
    width: float


def lung_marks_of(events: Sequence[LungSound], span: Span) -> list[LungMark]:
    """An event that reaches past the span is cut there."""
    inside = (
        each._replace(start_s=max(each.start_s, span.start), end_s=min(each.end_s, span.end))
        for each in events
        if each.sound in SOUNDS and each.end_s > span.start and each.start_s < span.end
    )
    return [
        LungMark(
            each,
            span.percent(each.start_s),
            round(100 * (each.end_s - each.start_s) / span.seconds, 4),
        )
        for each in inside
    ]


def lung_strips(events: Sequence[LungSound], span: Span) -> dict[str, str]:
    """For each sound that there is, an SVG path of when. It stays small, however many events."""
    strips = {}
    for lane, sound in enumerate(SOUNDS):
        cells = np.zeros(STRIP_CELLS + 1, int)
        for mark in lung_marks_of([each for each in events if each.sound == sound], span):
            first, last = (
                int(STRIP_CELLS * each / 100) for each in (mark.left, mark.left + mark.width)
            )
            cells[first : last + 1] = 1
        runs = np.flatnonzero(np.diff(np.r_[0, cells, 0])).reshape(-1, 2) * WIDTH / STRIP_CELLS
        top = lane * HEIGHT / 2
        if len(runs):
            strips[sound] = "".join(
                f"M{start:g} {top:g}H{end:g}v{HEIGHT / 2:g}H{start:g}z" for start, end in runs
            )
    return strips

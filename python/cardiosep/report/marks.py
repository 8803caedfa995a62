"""Where each heart sound is shaded on a chart, and how much room its label has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .charts import Span
from .stored import HeartSound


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

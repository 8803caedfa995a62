"""An analysis as a Matplotlib figure."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..engine.readings import EACH_SECOND
from .results import Results

COLOURS = {
    "heart": "#c62843",
    "lung": "#1769b5",
    "noise": "#6b7480",
    "S1": "#0a7d5f",
    "S2": "#7a3fc4",
}
COLUMNS = 4000
MOST_MARKS = 400


class _ShownFigure(Figure):
    """Shows in a notebook without pyplot, which would keep every figure and may want a display."""

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png")
        return file.getvalue()


def plot(result: Results, start_s: float, end_s: float | None) -> Figure:
    duration_s = len(result.heart) / result.sample_rate
    end_s = duration_s if end_s is None else end_s
    if not 0 <= start_s < end_s and duration_s > 0:
        raise ValueError(f"start_s must be from 0 up to end_s, not {start_s}")
    charted = [(reading, file) for reading in EACH_SECOND if (file := reading.charted_file)]
    parts = len(result.parts)
    figure = _ShownFigure(figsize=(10, 1.5 * parts + 1.3 * len(charted)), layout="constrained")
    all_axes = figure.subplots(parts + len(charted), sharex=True)
    sound_axes = all_axes[:parts]
    shown = slice(int(start_s * result.sample_rate), int(end_s * result.sample_rate))
    for axes, (name, samples) in zip(sound_axes, result.parts.items(), strict=True):
        places, heights = _outline(samples[shown])
        axes.plot(
            start_s + places / result.sample_rate, heights, color=COLOURS[name], linewidth=0.6
        )
        axes.set_ylabel(name.capitalize())
    _mark_sounds(sound_axes[0], [each for each in result.sounds if start_s <= each.time_s <= end_s])

    for axes, (reading, file) in zip(all_axes[parts:], charted, strict=True):
        points = [(row["time_s"], row[reading.figure]) for row in result.rows_of(file)]
        times, rates = np.array(points, float).reshape(-1, 2).T
        axes.plot(times, rates, ".-", color=COLOURS.get(reading.part))
        axes.set_ylabel(reading.unit.capitalize().replace(" ", "\n", 1))
        if np.isfinite(rates).any():
            low, high = np.nanmin(rates), np.nanmax(rates)
            axes.set_ylim(low - 0.2 * abs(low), high + 0.2 * abs(high))
        else:
            axes.set_yticks([])
            axes.text(
                0.5, 0.5, "no reliable rate", ha="center", va="center", transform=axes.transAxes
            )
    all_axes[-1].set(xlabel="Seconds", xlim=(start_s, max(end_s, start_s + 1e-3)))
    return figure


def _outline(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's lowest and highest sample in turn, so that no peak is missed."""
    if len(samples) <= 2 * COLUMNS:
        return np.arange(len(samples)), samples
    edges = np.linspace(0, len(samples), COLUMNS, endpoint=False).astype(int)
    extremes = np.c_[np.minimum.reduceat(samples, edges), np.maximum.reduceat(samples, edges)]
    return edges.repeat(2), extremes.ravel()


def _mark_sounds(axes: Any, sounds: list[Any]) -> None:
    if not 0 < len(sounds) <= MOST_MARKS:
        return
    for name in ("S1", "S2"):
        spans = [(each.start_s, each.end_s - each.start_s) for each in sounds if each.sound == name]
        axes.broken_barh(
            spans,
            (0, 1),
            transform=axes.get_xaxis_transform(),
            color=COLOURS[name],
            alpha=0.2,
            linewidth=0,
            label=name,
        )
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False, borderpad=0)

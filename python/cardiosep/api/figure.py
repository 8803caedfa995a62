"""An analysis as a Matplotlib figure."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..engine.readings import EACH_SECOND, READINGS, notices_of
from ..results.lung_sounds import FILE, SOUNDS, lung_sounds_in
from ..results.murmurs import murmur_spans
from .results import Results

COLOURS = {
    "input": "#4a5566",
    "heart": "#c62843",
    "lung": "#1769b5",
    "noise": "#6b7480",
    "S1": "#0a7d5f",
    "S2": "#7a3fc4",
    "murmur": "#e08a00",
    "wheeze": "#d6249f",
    "crackles": "#b8a400",
}
COLUMNS = 4000
MOST_MARKS = 400
WINDOW_S, SPECTROGRAM_COLUMNS, RANGE_DB = 0.064, 1000, 60
LOWEST_HZ, HIGHEST_HZ = 20, 2000

Spans = dict[str, list[tuple[float, float]]]  # the starts and ends of each sound


class _ShownFigure(Figure):
    """Shows in a notebook without pyplot, which would keep every figure and may want a display."""

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png")
        return file.getvalue()

    def show(self, warn: bool = True) -> None:
        """In a window, until that is closed; or in the notebook."""
        from matplotlib import pyplot

        pyplot.figure(FigureClass=lambda *_, **__: self)  # type: ignore[arg-type]
        pyplot.show()
        if not pyplot.isinteractive():
            pyplot.close(self)


def plot(
    result: Results,
    start_s: float,
    end_s: float | None,
    with_input: bool = False,
    with_spectrogram: bool = False,
) -> Figure:
    duration_s = len(result.heart) / result.sample_rate
    end_s = duration_s if end_s is None else end_s
    if not 0 <= start_s < end_s and duration_s > 0:
        raise ValueError(f"start_s must be from 0 up to end_s, not {start_s}")
    if start_s >= duration_s > 0:
        raise ValueError(f"start_s is {start_s}, and the sound ends at {duration_s:.1f} s")
    charted = [(reading, file) for reading in EACH_SECOND if (file := reading.charted_file)]
    shown = slice(int(start_s * result.sample_rate), int(end_s * result.sample_rate))
    sounds = {name: samples[shown] for name, samples in result.parts.items()}
    recording = np.sum(list(sounds.values()), axis=0)
    sounds = {"input": recording} | sounds if with_input else sounds
    parts = with_spectrogram + len(sounds)
    figure = _ShownFigure(figsize=(10, 1.5 * parts + 1.3 * len(charted)), layout="constrained")
    all_axes = figure.subplots(parts + len(charted), sharex=True)
    sound_axes = dict(zip(sounds, all_axes, strict=False))
    if with_spectrogram:
        _draw_spectrogram(all_axes[len(sounds)], recording, start_s, result.sample_rate)
    for name, axes in sound_axes.items():
        places, heights = _outline(sounds[name])
        axes.plot(
            start_s + places / result.sample_rate, heights, color=COLOURS[name], linewidth=0.6
        )
        axes.set_ylabel(name.capitalize())
    _mark_sounds(sound_axes, result, start_s, end_s)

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


def _draw_spectrogram(axes: Any, samples: np.ndarray, start_s: float, sample_rate: float) -> None:
    size, top_hz = round(WINDOW_S * sample_rate), min(HIGHEST_HZ, sample_rate / 2)
    axes.set(ylabel="Input, Hz", yscale="log", ylim=(LOWEST_HZ, top_hz))
    if len(samples) < 2 * size:
        return
    starts = np.linspace(0, len(samples) - size, SPECTROGRAM_COLUMNS)
    frames = np.lib.stride_tricks.sliding_window_view(samples, size)[starts.astype(int)]
    hertz = np.fft.rfftfreq(size, 1 / sample_rate)
    spectra = np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * np.hanning(size))
    levels_db = 20 * np.log10(np.abs(spectra[:, hertz <= top_hz]).T + 1e-30)
    top_db = np.quantile(levels_db, 0.999)
    axes.pcolormesh(
        start_s + (starts + size / 2) / sample_rate,
        hertz[hertz <= top_hz],
        levels_db,
        vmin=top_db - RANGE_DB,
        vmax=top_db,
        cmap="magma",
        shading="nearest",
        rasterized=True,
    )
    axes.yaxis.set_major_formatter("{x:.0f}")


def _outline(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's lowest and highest sample in turn, so that no peak is missed."""
    if len(samples) <= 2 * COLUMNS:
        return np.arange(len(samples)), samples
    edges = np.linspace(0, len(samples), COLUMNS, endpoint=False).astype(int)
    extremes = np.c_[np.minimum.reduceat(samples, edges), np.maximum.reduceat(samples, edges)]
    return edges.repeat(2), extremes.ravel()


def _mark_sounds(sound_axes: dict[str, Any], result: Results, start_s: float, end_s: float) -> None:
    in_heart, in_lungs = _heart_spans(result, start_s, end_s), _lung_spans(result, start_s, end_s)
    _shade(sound_axes["heart"], in_heart)
    _shade(sound_axes["lung"], in_lungs)
    kinds = ["murmur"] * ("murmur" in in_heart) + ["added_sounds"] * bool(in_lungs)
    if notices := notices_of([READINGS[kind] for kind in kinds]):
        text = "\n".join(textwrap.fill(each, 140) for each in notices)
        sound_axes["heart"].figure.supxlabel(text, fontsize="small")


def _heart_spans(result: Results, start_s: float, end_s: float) -> Spans:
    sounds = [each for each in result.sounds if start_s <= each.time_s <= end_s]
    if not 0 < len(sounds) <= MOST_MARKS:
        return {}
    spans = {
        name: [(each.start_s, each.end_s) for each in sounds if each.sound == name]
        for name in ("S1", "S2")
    }
    murmur = murmur_spans(result.summary, result.rows_of("murmur.csv"), sounds)
    return spans | {"murmur": murmur} if murmur else spans


def _lung_spans(result: Results, start_s: float, end_s: float) -> Spans:
    events = [
        each
        for each in lung_sounds_in(result.rows_of(FILE))
        if each.end_s > start_s and each.start_s < end_s
    ]
    return {
        name: edges
        for name in SOUNDS
        if (edges := [(each.start_s, each.end_s) for each in events if each.sound == name])
    }


def _shade(axes: Any, spans: Spans) -> None:
    for name, edges in spans.items():
        axes.broken_barh(
            [(start, end - start) for start, end in edges],
            (0, 1),
            transform=axes.get_xaxis_transform(),
            color=COLOURS[name],
            alpha=0.2,
            linewidth=0,
            label=name,
        )
    if spans:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, frameon=False, borderpad=0)

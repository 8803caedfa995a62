"""Chart geometry. Paths fill a box of WIDTH by HEIGHT; labels are placed in per cent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .stored import Array

WIDTH, HEIGHT = 1000, 100
TIME_STEPS_S = (
    *(0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30),
    *(60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 43200, 86400, 604800),
)
MOST_TIME_TICKS = 5  # what fits a phone; the page's script adds more where there is room
# Up to an hour, each reading and each beat can be zoomed in on. Past that they are pooled.
MOST_READINGS, MOST_DOTS = 3600, 15000
LONGEST_INTERVAL_MS = 2600  # a longer one is a stretch with no beats found

Tick = tuple[float, str]


@dataclass(frozen=True)
class Span:
    """The stretch of the recording that a chart shows, in seconds."""

    start: float
    end: float

    @property
    def seconds(self) -> float:
        return self.end - self.start

    def percent(self, time_s: float) -> float:
        """With the digits that zooming in needs."""
        return round(100 * (time_s - self.start) / self.seconds, 4)

    def ticks(self) -> list[Tick]:
        step = next(s for s in TIME_STEPS_S if self.seconds / s <= MOST_TIME_TICKS)
        numbers = range(math.ceil(self.start / step), math.floor(self.end / step) + 1)
        digits = (step < 1) + (step < 0.1)
        return [(self.percent(n * step), clock(n * step, digits)) for n in numbers]


@dataclass(frozen=True)
class RateChart:
    line: str
    gaps: str
    ticks: list[Tick]


def clock(time_s: float, digits: int = 0) -> str:
    """Such as 0:07, 0:07.5 or 1:02:07."""
    minutes, seconds = divmod(round(time_s, int(digits)), 60)
    hours, minutes = divmod(int(minutes), 60)
    text = f"{seconds:0{3 + digits}.{digits:d}f}" if digits else f"{seconds:02.0f}"
    return f"{hours}:{minutes:02}:{text}" if hours else f"{minutes}:{text}"


def waveform(samples: Array, full_scale: float) -> str:
    """An outline through each column's highest and lowest sample, so that no peak is missed."""
    edges = np.unique(np.linspace(0, len(samples), WIDTH, endpoint=False).astype(int))
    xs = edges * WIDTH / len(samples)
    extremes = np.r_[np.maximum.reduceat(samples, edges), np.minimum.reduceat(samples, edges)[::-1]]
    ys = HEIGHT / 2 * (1 - np.clip(extremes / full_scale, -1, 1))
    points = zip(np.r_[xs, xs[::-1]], ys, strict=True)
    return "M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in points) + "z"


def rate_chart(rates: Array, duration_s: float, margin: float) -> RateChart:
    """`rates[i]` is the reading at second i + 1, or NaN. A column with any NaN is a gap."""
    known = rates[np.isfinite(rates)]
    if not len(known):
        return RateChart("", _box(0, WIDTH), [])
    low = margin * (math.floor(known.min() / margin) - 1)
    if known.min() >= 0:
        low = max(low, 0)
    high = margin * (math.ceil(known.max() / margin) + 1)
    step = math.ceil(len(rates) / MOST_READINGS)
    line, pen_down = [], False
    gaps: list[tuple[float, float]] = []
    for start in range(0, len(rates), step):
        column = rates[start : start + step]
        left, right = (WIDTH * second / duration_s for second in (start, start + len(column)))
        if np.isnan(column).any():
            # Shading that is laid edge to edge shows its seams.
            gaps.append((gaps.pop()[0] if gaps and gaps[-1][1] == left else left, right))
        if np.isnan(column).all():
            pen_down = False
            continue
        y = HEIGHT * (high - np.nanmean(column)) / (high - low)
        line.append(f"{'' if pen_down else f'M{left:.2f} {y:.1f}'}L{right:.2f} {y:.1f}")
        pen_down = True
    return RateChart("".join(line), "".join(_box(*gap) for gap in gaps), _value_ticks(low, high))


def envelope(levels: Array) -> str:
    """A filled outline, with its peak at the top."""
    xs = np.linspace(0, WIDTH, 300)
    heights = np.interp(xs, np.linspace(0, WIDTH, len(levels)), levels / (levels.max() + 1e-30))
    points = " ".join(
        f"{x:.0f} {HEIGHT * (1 - 0.95 * y):.1f}" for x, y in zip(xs, heights, strict=True)
    )
    return f"M0 {HEIGHT} {points} {WIDTH} {HEIGHT}z"


def interval_chart(
    s1_s: Array, duration_s: float, stretches: Sequence[tuple[float, float]]
) -> RateChart | None:
    """A dot for each time from one S1 to the next, in ms. Dots that coincide are drawn once."""
    intervals_ms = 1000 * np.diff(s1_s)
    is_unbroken = np.zeros(len(intervals_ms), bool)
    for start_s, end_s in stretches:
        is_unbroken |= (s1_s[:-1] >= start_s) & (s1_s[1:] < end_s)
    kept = is_unbroken & (intervals_ms <= LONGEST_INTERVAL_MS)
    if kept.sum() < 2:
        return None
    low = 100 * max(math.floor(intervals_ms[kept].min() / 100 - 0.2), 0)
    high = low + 200 * math.ceil((intervals_ms[kept].max() + 20 - low) / 200)
    xs = WIDTH * s1_s[1:][kept] / duration_s
    ys = np.round(HEIGHT * (high - intervals_ms[kept]) / (high - low))
    grid = 0.01
    while len(places := np.unique(np.c_[np.round(xs / grid) * grid, ys], axis=0)) > MOST_DOTS:
        grid *= 2
    dots = "".join(f"M{x:.2f} {y:.0f}h0" for x, y in places)
    return RateChart(dots, "", _value_ticks(low, high))


def _value_ticks(low: float, high: float) -> list[Tick]:
    return [(percent, f"{high - (high - low) * percent / 100:g}") for percent in (0.0, 50, 100)]


def _box(left: float, right: float) -> str:
    return f"M{left:.2f} 0v{HEIGHT}H{right:.2f}V0z"

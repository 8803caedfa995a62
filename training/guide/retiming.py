"""A recorded heart, made to beat at given times. An early beat finds the ventricle half filled, so
its systole is short, and its murmur and S2 are faint or absent."""

from typing import NamedTuple

import numpy as np

from .hearts import DIASTOLE, FADE, S1, S2, STORED_RATE, SYSTOLE, Heart
from .shapes import Rng, log_uniform, resample

MARGIN = 3 * FADE // 2  # a sound begins before its label, and rings on after it
INAUDIBLE_GAIN = 0.12


class Cycle(NamedTuple):
    """Places in the recording, in samples."""

    s1_start: int
    s1_end: int
    s2_start: int
    s2_end: int
    end: int


def whole_cycles(heart: Heart) -> list[Cycle]:
    """Those with one S1, one S2 and some diastole."""
    cycles = []
    for start, end in zip(heart.cycle_starts, heart.cycle_starts[1:], strict=False):
        labels = heart.labels[start:end]
        first, second = (start + np.flatnonzero(labels == sound) for sound in (S1, S2))
        if len(first) and len(second) and MARGIN < first[0] < first[-1] < second[0]:
            cycle = Cycle(first[0], first[-1], second[0], second[-1], end)
            if end - cycle.s2_end > MARGIN + 2 * FADE and end - start < 2 * STORED_RATE:
                cycles.append(cycle)
    return cycles


def _window(length: int) -> np.ndarray:
    """Fades that keep the power of noise level where two of them cross."""
    to_edge = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.sqrt(np.minimum(to_edge / FADE, 1)).astype(np.float32)


def _background(heart: Heart, cycles: list[Cycle], length: int, rng: Rng) -> np.ndarray:
    samples, filled = np.zeros(length + 2 * STORED_RATE, np.float32), 0
    while filled < length:
        cycle = cycles[rng.integers(len(cycles))]
        # The first part of diastole may hold an S3, which belongs to its beat.
        skipped = min((cycle.end - cycle.s2_end) // 3, cycle.end - cycle.s2_end - 2 * FADE)
        quiet = heart.samples[cycle.s2_end + max(skipped, MARGIN) : cycle.end]
        samples[filled : filled + len(quiet)] += quiet * _window(len(quiet))
        filled += len(quiet) - FADE
    return samples[:length]


class _Track:
    """Pieces of a recording, laid over a background that gives way to them."""

    def __init__(self, heart: Heart, length: int) -> None:
        self._heart = heart
        self.sound, self.cover = np.zeros((2, length), np.float32)
        self.labels = np.full(length, DIASTOLE, np.uint8)

    def lay(self, start: int, end: int, at: int, gain: float, speed: float = 1) -> None:
        positions = np.arange(start, min(end, len(self._heart.samples) - 2), speed)
        if len(positions):
            place, window = slice(at, at + len(positions)), gain * _window(len(positions))
            self.sound[place] += window * resample(self._heart.samples, positions)
            self.cover[place] += window**2


def retime(
    heart: Heart, cycles: list[Cycle], intervals: np.ndarray, length: int, rng: Rng
) -> tuple[np.ndarray, np.ndarray]:
    """`length` samples and their labels. The intervals are in samples, and must outlast them."""
    skipped = STORED_RATE // 2 + int(rng.integers(STORED_RATE))
    track = _Track(heart, skipped + length + 4 * STORED_RATE)
    own_period, usual = np.median(np.diff(heart.cycle_starts)), intervals.mean()
    shortening, weakening = rng.uniform(0.15, 0.55), rng.uniform(0.3, 3.2)
    most_of_beat, s1_swing = rng.uniform(0.58, 0.8), rng.uniform(0, 0.35) * (rng.random() < 0.65)
    s1_trend, odd_shapes = rng.normal(0, 0.4) * (s1_swing > 0), rng.random() < 0.3
    with_systole, with_diastole = rng.random() < 0.65, rng.random() < 0.4
    at, index = STORED_RATE // 4, int(rng.integers(len(cycles)))
    for before, after in zip(intervals, intervals[1:].astype(int), strict=False):
        if at > skipped + length:
            break
        cycle = cycles[(index := index + 1) % len(cycles)]
        s1_length, s2_length = cycle.s1_end - cycle.s1_start, cycle.s2_end - cycle.s2_start
        filling = min(before / usual, 1.15)
        systole = (cycle.s2_start - cycle.s1_start) * np.clip(
            (before / own_period) ** shortening, 0.6, 1.2
        )
        systole = int(max(min(systole, most_of_beat * after), 0.8 * s1_length))
        ejects = filling > 0.7 or rng.random() > 0.2
        stroke = ejects * filling**weakening * np.exp(rng.normal(0, 0.1))
        s1_gain = np.clip(filling**s1_trend * np.exp(rng.normal(0, s1_swing)), 0.4, 2)
        speed = log_uniform(rng, 0.75, 1.2) if odd_shapes and filling < 0.8 else 1
        s1_length = int(s1_length / speed)

        s1_margin = int(MARGIN / speed)
        track.lay(cycle.s1_start - MARGIN, cycle.s1_end + MARGIN, at - s1_margin, s1_gain, speed)
        if with_systole:
            start, room = cycle.s1_end + MARGIN - FADE, systole - s1_length - 2 * (MARGIN - FADE)
            end = min(start + room, cycle.s2_start - MARGIN + FADE)
            track.lay(start, end, at + s1_length + MARGIN - FADE, min(stroke + 0.2, 1))
        tail = min(cycle.end - cycle.s2_end, after - systole - s2_length) if with_diastole else 0
        s2_end = cycle.s2_end + max(tail, MARGIN)
        track.lay(cycle.s2_start - MARGIN, s2_end, at + systole - MARGIN, stroke)

        s2 = slice(at + systole, at + systole + s2_length)
        track.labels[at : s2.start] = SYSTOLE
        track.labels[s2] = S2 if stroke > INAUDIBLE_GAIN else SYSTOLE | S2 | DIASTOLE
        track.labels[at : at + s1_length] = S1
        at += after
    kept = slice(skipped, skipped + length)
    share = np.sqrt(np.maximum(1 - track.cover[kept], 0)) if rng.random() < 0.7 else 1
    return track.sound[kept] + share * _background(heart, cycles, length, rng), track.labels[kept]

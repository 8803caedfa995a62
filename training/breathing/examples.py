"""Varies the gathered steps: faster, slower, uneven, held, changing, and with more noise."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..guide.shapes import Rng, log_uniform, wander
from .plan import BANDS, STEPS_PER_S

STEPS = 42 * STEPS_PER_S
READINGS = 4
JUDGED_OVER = 22 * STEPS_PER_S
NO_BREATH, EITHER = 0.0, -1.0  # in place of a period


class Example(NamedTuple):
    steps: np.ndarray
    heard: np.ndarray
    read_at: np.ndarray
    periods: np.ndarray  # in steps


def _at(steps: np.ndarray, positions: np.ndarray) -> np.ndarray:
    whole = positions.astype(int)
    share = (positions - whole).astype(np.float32)[:, None]
    blended = (1 - share) * steps[whole % len(steps)] + share * steps[(whole + 1) % len(steps)]
    blended[:, BANDS:] = steps[np.round(positions).astype(int) % len(steps), BANDS:]
    return blended


def _level(steps: np.ndarray, quantile: float) -> np.ndarray:
    return np.sort(steps[::6, :BANDS], axis=0)[int(quantile * (len(steps) // 6))] + 1e-9


class Examples:
    def __init__(self, path: Path, left_out: int | None, rng: Rng) -> None:
        stored, self._rng = np.load(path), rng
        kept = stored["folds"] != left_out
        self._recorded, self._rates = stored["recorded"][kept], stored["rates"][kept]
        steps, phases = stored["made_up"], stored["phases"]
        breathes = phases[:, -1] > 0
        self._breaths, self._phases, self._others = (
            steps[breathes],
            phases[breathes],
            np.concatenate([steps[~breathes], stored["decoys"]]),
        )

    def batch(self, size: int) -> Example:
        return Example(
            *(np.stack(column) for column in zip(*(self._one() for _ in range(size)), strict=True))
        )

    def _other(self) -> np.ndarray:
        steps, speed = (
            self._others[self._rng.integers(len(self._others))],
            self._rng.uniform(0.85, 1.1),
        )
        return _at(steps, self._rng.uniform(0, 30) + np.arange(STEPS) * speed)

    def _breath(self) -> tuple[np.ndarray, np.ndarray]:
        """The steps, and the count of breaths at each."""
        rng = self._rng
        if rng.random() < 0.5:
            index = rng.integers(len(self._breaths))
            positions = rng.uniform(0, 30) + np.arange(STEPS) * rng.uniform(0.85, 1.1)
            phase = self._phases[index]
            return _at(self._breaths[index], positions), np.interp(
                positions, np.arange(len(phase)), phase
            )
        index = rng.integers(len(self._recorded))
        speed = log_uniform(rng, 0.7, 3.2) if rng.random() < 0.6 else rng.uniform(0.9, 1.1)
        rate = self._rates[index] / 60 / STEPS_PER_S
        unevenness = rng.uniform(0, 0.22) * (rng.random() < 0.6)
        pace = speed * np.exp(unevenness * wander(rng, STEPS, int(STEPS * speed * rate) + 2))
        positions = rng.uniform(0, 600) + np.cumsum(
            pace
        )  # a minute holds whole breaths, so it loops
        return _at(self._recorded[index], positions), positions * rate

    def _one(self) -> Example:
        rng = self._rng
        read_at = np.where(
            rng.random(READINGS) < 0.5,
            rng.integers(55, 220, READINGS),
            rng.integers(180, STEPS, READINGS),
        )
        if rng.random() < 0.27:
            steps, periods = self._other(), np.full(READINGS, NO_BREATH)
        else:
            steps, periods = self._with_breath(read_at)
        if rng.random() < 0.25:
            other = self._other()
            gain = np.median(_level(steps, 0.7)[:8] / _level(other, 0.7)[:8]) * log_uniform(
                rng, 0.4, 0.95
            )
            steps[:, :BANDS] = np.sqrt(
                np.hypot(steps[:, :BANDS] ** 2, (gain * other[:, :BANDS]) ** 2)
            )
            steps[:, BANDS:] = np.maximum(steps[:, BANDS:], other[:, BANDS:])
        if rng.random() < 0.3:  # another stethoscope
            shifted = np.clip(np.arange(BANDS) + rng.integers(-2, 3), 0, BANDS - 1)
            steps[:, :BANDS] = steps[:, shifted] * np.exp(0.25 * wander(rng, BANDS, 4))
        heard = np.ones(STEPS, bool)
        if rng.random() < 0.08:
            gap, every = rng.integers(1, 12), rng.integers(25, 90)
            starts = (
                np.arange(0, STEPS, every) if rng.random() < 0.5 else rng.integers(STEPS, size=8)
            )
            heard[np.minimum(starts[:, None] + np.arange(gap), STEPS - 1)] = False
        return Example(steps, heard, read_at, periods.astype(np.float32))

    def _with_breath(self, read_at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rng = self._rng
        steps, phase = self._breath()
        turn, story, since = int(rng.integers(80, STEPS - 90)), rng.random(), 0
        before = np.maximum(read_at - JUDGED_OVER, 0)
        periods = (read_at - before) / (phase[read_at] - phase[before])
        if story < 0.12:  # the breath is held
            held = self._other()[turn:]
            held[:, :BANDS] *= _level(steps, rng.uniform(0.03, 0.2)) / _level(held, 0.5)
            steps[turn:] = held
            waited = read_at - turn
            periods[waited > 15] = EITHER
            periods[waited > np.clip(STEPS / np.ptp(phase) * 0.75, 45, 65)] = NO_BREATH
        elif story < 0.22:  # it starts, or another takes its place
            earlier = (self._other() if story < 0.17 else self._breath()[0])[: turn // 2]
            earlier[:, :BANDS] *= (
                _level(steps, 0.3) / _level(earlier, 0.3) * log_uniform(rng, 0.3, 1.5)
            )
            since = len(earlier)
            steps[:since] = earlier
        count = phase[read_at] - phase[since]
        settling = (count < 2.6) | (read_at - since < 100) if since else count < 1.9
        periods[settling & (periods > 0)] = EITHER
        if not since:
            periods[count < 1.3] = NO_BREATH
        return steps, periods

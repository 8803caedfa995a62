"""Measure a whole recording in one pass and bounded memory."""

import numpy as np

from ..common.text import merged
from ..native import kernels
from .source import Samples

# Whole cycles of both 50 and 60 Hz hum, so hum has the same level in every step.
STEP_S = 0.1
QUIET_SPAN = 0.002
# Lossy codecs overshoot full scale a little.
UNSCALED_PEAK = 2.0


class Survey:
    """Per-channel statistics of the blocks given to `add`."""

    def __init__(self, sample_rate: int, channels: int) -> None:
        self.frames = 0
        self.invalid = np.zeros(channels, np.int64)
        self.highest = np.full(channels, -np.inf)
        self.lowest = np.full(channels, np.inf)
        # How much the level moves: high for beats and breaths, low for hiss, hum or silence.
        self.activity = np.zeros(channels)
        self.covariance = np.zeros((channels, channels))
        self._sum = np.zeros(channels)
        self._faults = [kernels.input_survey() for _ in range(channels)]
        self._traces = [kernels.trace_detector(sample_rate) for _ in range(channels)]
        self._step = round(STEP_S * sample_rate)

    def add(self, block: Samples) -> None:
        if not len(block):
            return
        self.frames += len(block)
        rows = np.ascontiguousarray(block.T)
        for faults, row in zip(self._faults, rows, strict=True):
            faults.add(row)
        invalid = ~np.isfinite(rows)
        counts = invalid.sum(axis=1) if invalid.any() else np.zeros_like(self.invalid)
        self.invalid += counts
        sums = (np.where(invalid, 0, rows) if counts.any() else rows).sum(axis=1, dtype=np.float64)
        self._sum += sums
        means = (sums / np.maximum(len(block) - counts, 1))[:, None]
        if counts.any():
            rows = np.where(invalid, means, rows)
        self.highest = np.maximum(self.highest, rows.max(axis=1))
        self.lowest = np.minimum(self.lowest, rows.min(axis=1))
        if len(rows) > 1:
            self._add_relations(rows - means)

    @property
    def mean(self) -> Samples:
        return (self._sum / np.maximum(self.frames - self.invalid, 1)).astype(np.float32)

    @property
    def is_trace(self) -> np.ndarray:
        """Of several channels, those that are like an ECG or a pulse wave."""
        return np.array([each.is_mostly_a_trace() for each in self._traces])

    def peak(self, channels: list[int]) -> float:
        return float(max(self.highest[channels].max(), -self.lowest[channels].min()))

    def warnings(self, channels: list[int]) -> list[str]:
        """The engine's, on each channel before mixing hides them, and those on a file's scale."""
        found = merged(*(self._faults[channel].warnings() for channel in channels))
        if 0 < (self.highest - self.lowest)[channels].max() < QUIET_SPAN:
            found.append("The recording is very quiet. Raise the gain if you can record again.")
        if (peak := self.peak(channels)) > UNSCALED_PEAK:
            found.append(
                f"The samples reach {peak:.5g}, beyond the usual ±1. The separated sounds keep "
                "that scale, so turn them down before playing them."
            )
        return found

    def _add_relations(self, centred: Samples) -> None:
        for traces, row in zip(self._traces, centred, strict=True):
            traces.add(row)
        self.covariance += np.einsum("it,jt->ij", centred, centred)
        steps = centred.shape[1] // self._step
        levels = centred[:, : steps * self._step].reshape(len(centred), steps, self._step).std(2)
        self.activity += np.abs(np.diff(levels)).sum(axis=1)

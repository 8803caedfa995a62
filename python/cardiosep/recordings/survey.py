"""Measure a whole recording in one pass and bounded memory."""

import numpy as np

from .source import Samples

# Whole cycles of both 50 and 60 Hz hum, so hum has the same level in every step.
STEP_S = 0.1
CLIPPED_SHARE = 0.001
QUIET_SPAN = 0.002
# Under this span, flat peaks are coarse quantisation rather than clipping.
CLIPPING_SPAN = 0.1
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
        self._flat_peaks = np.zeros(channels, np.int64)
        self._step = round(STEP_S * sample_rate)

    def add(self, block: Samples) -> None:
        if not len(block):
            return
        self.frames += len(block)
        rows = np.ascontiguousarray(block.T)
        invalid = ~np.isfinite(rows)
        counts = invalid.sum(axis=1) if invalid.any() else np.zeros_like(self.invalid)
        self.invalid += counts
        sums = (np.where(invalid, 0, rows) if counts.any() else rows).sum(axis=1, dtype=np.float64)
        self._sum += sums
        means = (sums / np.maximum(len(block) - counts, 1))[:, None]
        if counts.any():
            rows = np.where(invalid, means, rows)
        self._add_peaks(rows)
        if len(rows) > 1:
            self._add_relations(rows - means)

    @property
    def mean(self) -> Samples:
        return (self._sum / np.maximum(self.frames - self.invalid, 1)).astype(np.float32)

    def peak(self, channels: list[int]) -> float:
        return float(max(self.highest[channels].max(), -self.lowest[channels].min()))

    def warnings(self, channels: list[int]) -> list[str]:
        """What a user should know about these channels."""
        found = []
        if invalid := int(self.invalid[channels].max()):
            found.append(f"Samples that are missing or not a number were silenced: {invalid}.")
        span = (self.highest - self.lowest)[channels].max()
        if self.peak(channels) == 0:
            found.append(
                "The recording is silent: it holds only zeros. With an I²S microphone, check its "
                "L/R pin."
            )
        elif span == 0:
            found.append("The recording is silent.")
        elif span < QUIET_SPAN:
            found.append("The recording is very quiet. Raise the gain if you can record again.")
        clipped = self._flat_peaks[channels].max() / self.frames
        if clipped > CLIPPED_SHARE and span > CLIPPING_SPAN:
            found.append(
                f"The recording is clipped ({clipped:.1%} of its samples), which distorts the "
                "separated sounds. Lower the gain if you can record again."
            )
        if (peak := self.peak(channels)) > UNSCALED_PEAK:
            found.append(
                f"The samples reach {peak:.5g}, beyond the usual ±1. The separated sounds keep "
                "that scale, so turn them down before playing them."
            )
        return found

    def _add_peaks(self, rows: Samples) -> None:
        highest = np.maximum(self.highest, rows.max(axis=1))
        lowest = np.minimum(self.lowest, rows.min(axis=1))
        # Flat stretches counted so far were no peaks if the range has grown well past them.
        self._flat_peaks[highest - lowest > 1.1 * (self.highest - self.lowest)] = 0
        self.highest, self.lowest = highest, lowest
        for channel, row in enumerate(rows):
            at_peak = (row == float(highest[channel])) | (row == float(lowest[channel]))
            if not at_peak.all():
                self._flat_peaks[channel] += np.count_nonzero(at_peak[1:] & at_peak[:-1])

    def _add_relations(self, centred: Samples) -> None:
        self.covariance += np.einsum("it,jt->ij", centred, centred)
        steps = centred.shape[1] // self._step
        levels = centred[:, : steps * self._step].reshape(len(centred), steps, self._step).std(2)
        self.activity += np.abs(np.diff(levels)).sum(axis=1)

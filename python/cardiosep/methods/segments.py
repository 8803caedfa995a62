"""Runs a method that needs a stretch of audio on a stream of any length."""

from collections.abc import Callable, Sequence

import numpy as np

from ..common.constants import ANALYSIS_RATE as RATE

# Audio with a peak of 1 -> every source but the last, which is what they leave.
Separate = Callable[[np.ndarray], Sequence[np.ndarray]]


def finite(samples: np.ndarray) -> np.ndarray:
    """The samples as float32, with silence in place of NaN and infinity."""
    return np.nan_to_num(np.asarray(samples, np.float32), nan=0.0, posinf=0.0, neginf=0.0)


def split(separate: Separate, audio: np.ndarray, sources: int) -> np.ndarray:
    """One row a source, adding up to `audio` at whatever level it has."""
    parts = np.zeros((sources, len(audio)), np.float32)
    peak = np.abs(audio).max(initial=0.0)
    if peak > 0:
        parts[:-1] = np.asarray(separate(audio / peak)) * peak
        parts[-1] = audio - parts[:-1].sum(axis=0)
    return parts


class SegmentStream:
    """Separates the latest `window` samples after every `step`, and cross-fades the results.

    Segments lie at fixed places in the stream, so the output does not depend on how the input is
    cut. The last one reaches back a whole window, so a short tail is never judged alone.
    """

    def __init__(self, separate: Separate, sources: int, window: int, step: int, fade: int) -> None:
        self.sources = sources
        self.latency_s = (step + fade) / RATE
        self.separate, self._window, self._step, self._fade = separate, window, step, fade
        self._audio: np.ndarray = np.zeros(0, np.float32)
        self._missing = step + fade  # samples until the next segment is due
        self._fresh = 0  # samples that no segment has covered yet
        self._held: np.ndarray = np.zeros((sources, 0), np.float32)

    def process(self, samples: np.ndarray, last: bool) -> np.ndarray:
        """The audio that is ready, one row a source; with `last`, all that remains."""
        samples = finite(samples)
        ready = [self._held[:, :0]]
        while len(samples):
            piece, samples = samples[: self._missing], samples[self._missing :]
            self._audio = np.concatenate([self._audio, piece])[-self._window :]
            self._fresh += len(piece)
            self._missing -= len(piece)
            if self._missing == 0:
                parts = self._next_segment()
                ready.append(parts[:, : -self._fade])
                self._held, self._missing = parts[:, -self._fade :], self._step
        if last:
            ready.append(self._next_segment() if self._fresh else self._held)
            self._held = self._held[:, :0]
        return np.concatenate(ready, axis=1)

    def _next_segment(self) -> np.ndarray:
        overlap = self._held.shape[1]
        parts = split(self.separate, self._audio, self.sources)[:, -(overlap + self._fresh) :]
        rise = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / self._fade) ** 2
        parts[:, :overlap] = rise * parts[:, :overlap] + (1 - rise) * self._held
        self._fresh = 0
        return parts


class WholeStream:
    """Holds the stream and separates it at its end; refuses one over `limit_s` seconds."""

    def __init__(self, separate: Separate, sources: int, limit_s: float, refusal: str) -> None:
        self.sources = sources
        self.latency_s = float("inf")
        self.separate, self._refusal = separate, refusal
        self._room = round(limit_s * RATE)
        self._pieces: list[np.ndarray] = []

    def process(self, samples: np.ndarray, last: bool) -> np.ndarray:
        """Nothing until `last`, then the whole stream, one row a source."""
        self._room -= len(samples)
        if self._room < 0:
            raise ValueError(self._refusal)
        self._pieces.append(finite(samples))
        if not last:
            return np.zeros((self.sources, 0), np.float32)
        audio, self._pieces = np.concatenate(self._pieces), []
        return split(self.separate, audio, self.sources)

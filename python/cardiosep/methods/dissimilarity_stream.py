"""The dissimilarity method's heart sounds as messages, with their edges, and none in lost audio."""

from collections import deque
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from .dissimilarity import SAMPLE_RATE
from .dissimilarity_tracker import WINDOW, DissimilarityTracker
from .segments import finite

KEPT = WINDOW + 2 * SAMPLE_RATE
REACH, SMOOTHING = int(0.08 * SAMPLE_RATE), int(0.02 * SAMPLE_RATE)
EDGE_SHARE = 0.25  # of the envelope's peak


class DissimilarityStream:
    def __init__(self, min_confidence: float = 0) -> None:
        self.min_confidence = min_confidence
        self._tracker = DissimilarityTracker()
        self._lost: deque[range] = deque()
        self._audio: np.ndarray = np.zeros(0, np.float32)
        self._received = 0
        self._last_end_s = 0.0

    def note_lost(self, offset: int, count: int) -> None:
        self._lost.append(range(offset, offset + count))

    def process(self, samples: np.ndarray, last: bool) -> list[dict[str, Any]]:
        events = []
        for start in range(0, len(samples), SAMPLE_RATE):
            events += self._step(samples[start : start + SAMPLE_RATE], False)
        return events + (self._step(samples[:0], True) if last else [])

    def _step(self, samples: np.ndarray, last: bool) -> list[dict[str, Any]]:
        self._audio = np.concatenate([self._audio, finite(samples)])[-KEPT:]
        self._received += len(samples)
        events = []
        for beat in self._tracker.process(samples, last):
            position = round(beat.time_s * SAMPLE_RATE)
            is_lost = any(position in span for span in self._lost)
            if beat.confidence >= self.min_confidence and not is_lost:
                events.append({"kind": "beat", **beat._asdict(), **self._edges(beat.time_s)})
        while self._lost and self._lost[0].stop < self._received - WINDOW:
            self._lost.popleft()
        return events

    def _edges(self, time_s: float) -> dict[str, float]:
        origin = self._received - len(self._audio)
        first = max(round(time_s * SAMPLE_RATE) - origin - REACH, 0)
        near = self._audio[first : first + 2 * REACH].astype(float)
        envelope = uniform_filter1d(np.abs(near - near.mean()), SMOOTHING)
        loud = np.flatnonzero(envelope >= EDGE_SHARE * envelope.max())
        start_s, end_s = ((origin + first + loud[index]) / SAMPLE_RATE for index in (0, -1))
        start_s = min(max(start_s, self._last_end_s), time_s)
        self._last_end_s = max(end_s, time_s)
        return {"start_s": float(start_s), "end_s": float(self._last_end_s)}

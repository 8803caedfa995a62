"""The last few seconds of the heart sound, small enough to send to a phone."""

import threading
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray

COLUMNS_PER_S = 100
KEPT_S = 8
KEPT_LUNG_SOUNDS = 100
SKETCH_S, SKETCH_POINTS = 3, 60


class HeartTrace:
    """The lowest and highest sample of each 10 ms, and the marks. Safe between threads."""

    def __init__(self, sample_rate: float) -> None:
        self._column_samples = round(sample_rate / COLUMNS_PER_S)
        self._column_s = self._column_samples / sample_rate
        self._unfinished: np.ndarray = np.empty(0, np.float32)
        self._columns: np.ndarray = np.empty((0, 2), np.float32)
        self._column_count = 0
        self._beats: deque[tuple[float, str]] = deque(maxlen=KEPT_S * 8)  # 240 bpm, two sounds
        self._lung_sounds: deque[dict[str, Any]] = deque(maxlen=KEPT_LUNG_SOUNDS)
        self._lock = threading.Lock()

    def add_audio(self, heart: NDArray[np.float32]) -> None:
        samples = np.concatenate([self._unfinished, heart])
        whole = len(samples) // self._column_samples * self._column_samples
        columns = samples[:whole].reshape(-1, self._column_samples)
        self._unfinished = samples[whole:].copy()
        extremes = np.stack([columns.min(axis=1), columns.max(axis=1)], axis=1)
        with self._lock:
            self._columns = np.concatenate([self._columns, extremes])[-KEPT_S * COLUMNS_PER_S :]
            self._column_count += len(columns)

    def add_beat(self, time_s: float, sound: str) -> None:
        with self._lock:
            self._beats.append((round(time_s, 3), sound))

    def add_lung_sound(self, row: dict[str, Any]) -> None:
        with self._lock:
            self._lung_sounds.append(row)

    def forget_lung_sounds(self) -> None:
        with self._lock:
            self._lung_sounds.clear()

    def since(self, column: int) -> dict[str, Any]:
        """What is still kept from that column on; `end` is the column to ask for next."""
        with self._lock:
            skipped = max(0, column - (self._column_count - len(self._columns)))
            return {
                "column_s": self._column_s,
                "end": self._column_count,
                "columns": self._columns[skipped:].astype(float).round(6).tolist(),
                "beats": list(self._beats),
                "lung_sounds": list(self._lung_sounds),
            }

    def sketch(self) -> str:
        """The loudness of the last three seconds, a digit for each 50 ms: enough for a tile."""
        heights = np.ptp(self._columns[-SKETCH_S * COLUMNS_PER_S :], axis=1)
        heights = np.pad(heights, (SKETCH_S * COLUMNS_PER_S - len(heights), 0))
        heights = heights.reshape(SKETCH_POINTS, -1).max(axis=1)
        return (
            (ord("0") + 9.5 * heights / (heights.max() + 1e-30)).astype(np.uint8).tobytes().decode()
        )

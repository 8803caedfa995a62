"""The dissimilarity method as a block."""

from collections import deque
from collections.abc import Sequence

import numpy as np
import pmt

from ..methods.dissimilarity import SAMPLE_RATE
from ..methods.dissimilarity_tracker import WINDOW, DissimilarityTracker
from .buffered import buffered_block

PORT = pmt.intern("beats")


class dissimilarity_detector(buffered_block):
    """Heart sound at 8 kHz in; a message on "beats" for each S1 and S2, 1 to 6 s after it."""

    def __init__(self, min_confidence: float = 0) -> None:
        if not 0 <= min_confidence <= 1:
            raise ValueError(f"min_confidence must be from 0 to 1, not {min_confidence}")
        super().__init__("dissimilarity_detector", outputs=0)
        self._min_confidence = min_confidence
        self.message_port_register_out(PORT)

    def reset(self) -> None:
        self._tracker = DissimilarityTracker()
        self._lost: deque[range] = deque()
        self._received = 0

    def on_lost(self, offset: int, count: int) -> None:
        self._lost.append(range(offset, offset + count))

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        for beat in self._tracker.process(samples, last):
            position = round(beat.time_s * SAMPLE_RATE)
            is_lost = any(position in span for span in self._lost)
            if beat.confidence >= self._min_confidence and not is_lost:
                self.message_port_pub(PORT, pmt.to_pmt({"kind": "beat", **beat._asdict()}))
        self._received += len(samples)
        while self._lost and self._lost[0].stop < self._received - WINDOW:
            self._lost.popleft()
        return ()

"""The dissimilarity method as a block."""

from collections.abc import Sequence

import numpy as np
import pmt

from ..methods.dissimilarity import SAMPLE_RATE
from ..methods.dissimilarity_stream import DissimilarityStream
from ..methods.stretches import RestartingDetector
from ..parameters.declaration import Parameter
from .buffered import buffered_block

PORT = pmt.intern("beats")
LEAST = Parameter(
    "min_confidence",
    "Least confidence",
    float,
    0,
    "sounds under this are left out. Over 0.25 leaves out every sound that was filled in from the "
    "rhythm and not heard",
    bounds=(0, 1),
)


class dissimilarity_detector(buffered_block):
    """Heart sound at 8 kHz in; a message on "beats" for each S1 and S2, 1 to 6 s after it."""

    declared = (LEAST,)

    def __init__(self, min_confidence: float = LEAST.default) -> None:
        self._least = LEAST.checked(min_confidence)
        self.reset()
        super().__init__("dissimilarity_detector", outputs=0)
        self.message_port_register_out(PORT)
        self.expect_rate(SAMPLE_RATE)

    def set_min_confidence(self, min_confidence: float) -> None:
        self._least = self._stream.current.min_confidence = LEAST.checked(min_confidence)

    def reset(self) -> None:
        self._stream = RestartingDetector(lambda: DissimilarityStream(self._least))

    def on_lost(self, offset: int, count: int) -> None:
        self._stream.note_lost(offset, count)

    def on_break(self, offset: int, count: int) -> None:
        self._stream.note_break(offset, count)

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        for event in self._stream.process(samples, last):
            self.publish(str(PORT), event)
        return ()

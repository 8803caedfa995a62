"""Blocks that join a flowgraph to Python's arrays."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from .buffered import buffered_block

# Each call into Python costs the same however little it moves.
BUFFER_SAMPLES = 65536


class chunk_source(buffered_block):
    """Plays arrays one after another."""

    def __init__(self, chunks: Iterable[np.ndarray]) -> None:
        super().__init__("chunk_source", outputs=1, inputs=0)
        self.set_min_output_buffer(0, BUFFER_SAMPLES)
        self._chunks = iter(chunks)

    def generate(self) -> Sequence[np.ndarray] | None:
        chunk = next(self._chunks, None)
        return None if chunk is None else [chunk]


class callback_sink(buffered_block):
    """Hands each piece of a stream to a function, on the block's own thread."""

    def __init__(self, receive: Callable[[np.ndarray], None]) -> None:
        super().__init__("callback_sink", 0)
        self._receive = receive

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        if len(samples):
            self._receive(samples)
        return ()

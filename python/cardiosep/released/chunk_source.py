"""From arrays to a flowgraph."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..blocks.buffered import buffered_block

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

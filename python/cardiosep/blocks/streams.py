"""Blocks that join a flowgraph to Python's arrays."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from gnuradio import gr

from .buffered import buffered_block

# Each call into Python costs the same however little it moves.
BUFFER_SAMPLES = 65536
WORK_DONE = -1  # gr.WORK_DONE is an enum that the Python gateway cannot compare


class chunk_source(gr.sync_block):
    """Plays arrays one after another. An exception from them ends the stream, and is kept."""

    def __init__(self, chunks: Iterable[np.ndarray]) -> None:
        gr.sync_block.__init__(self, "chunk_source", None, [np.float32])
        self.set_min_output_buffer(0, BUFFER_SAMPLES)
        self.error: Exception | None = None
        self._chunks = iter(chunks)
        self._rest: np.ndarray = np.zeros(0, np.float32)

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        try:
            while not len(self._rest):
                self._rest = next(self._chunks)
        except StopIteration:
            return WORK_DONE
        except Exception as error:
            self.error = error
            return WORK_DONE
        count = min(len(self._rest), len(outputs[0]))
        outputs[0][:count] = self._rest[:count]
        self._rest = self._rest[count:]
        return count


class callback_sink(buffered_block):
    """Hands each piece of a stream to a function, on the block's own thread."""

    def __init__(self, receive: Callable[[np.ndarray], None]) -> None:
        super().__init__("callback_sink", 0)
        self._receive = receive

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        if len(samples):
            self._receive(samples)
        return ()

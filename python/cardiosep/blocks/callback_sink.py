"""From a flowgraph to a Python function."""

from collections.abc import Callable, Sequence

import numpy as np

from .buffered import buffered_block


class callback_sink(buffered_block):
    """Hands each piece of a stream to a function, on the block's own thread."""

    def __init__(self, receive: Callable[[np.ndarray], None]) -> None:
        super().__init__("callback_sink", 0)
        self._receive = receive

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        if len(samples):
            self._receive(samples)
        return ()

"""The base of Python blocks that buffer inside, and flush at the end of the stream."""

from collections.abc import Sequence

import numpy as np

from ..native import python_block


class buffered_block(python_block):
    """One float input and any number of float outputs, each of any length.

    An exception in `process` is kept in `error`, and the block then emits nothing more: GNU Radio
    would only log it and hang. A `Pipeline` stops and raises it.
    """

    def __init__(self, name: str, outputs: int) -> None:
        python_block.__init__(self, name, outputs)
        self.error: Exception | None = None
        self._retain()

    def reset(self) -> None:
        """Get ready for a new stream."""

    def on_lost(self, offset: int, count: int) -> None:
        """These samples stand in for lost audio. The call comes before `process` is given them."""

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        """Take the next samples and return what is ready for each output.

        The call with `last` set has no samples, and comes once, after the stream's end.
        """
        raise NotImplementedError

    def _begin(self) -> None:
        self.error = None
        self.reset()

    def _step(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        if self.error is None:
            try:
                return self.process(samples, last)
            except Exception as error:
                self.error = error
        return ()

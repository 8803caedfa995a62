"""The base of Python blocks that buffer inside, and flush at the end of the stream."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..native import python_block


class buffered_block(python_block):
    """Float inputs and outputs, each of any length. It lives as long as a flowgraph holds it.

    An exception in one of the methods below is logged, kept in `error`, and ends the stream.
    """

    def __init__(self, name: str, outputs: int, inputs: int = 1) -> None:
        python_block.__init__(self, name, outputs, inputs)
        self._error: Exception | None = None
        self._hold(self)

    @property
    def error(self) -> Exception | None:
        """Why the stream ended early, here or in a block before this one."""
        return self._error or self._failure()

    def release(self) -> None:
        """Let the block be freed at once, and not by the garbage collector. It cannot run again."""
        self._hold(None)

    def reset(self) -> None:
        """Get ready for a new stream."""

    def on_lost(self, offset: int, count: int) -> None:
        """These samples stand in for lost audio. The call comes before `process` is given them."""

    def on_break(self, offset: int, count: int) -> None:
        """Likewise for the samples after which the patient may be another."""

    def on_rate(self, sample_rate: float) -> None:
        """The stream has told its sample rate."""

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        """Take the next samples and return what is ready for each output.

        The call with `last` set has no samples, and comes once, after the stream's end.
        """
        raise NotImplementedError

    def accept(self, port: int, samples: np.ndarray) -> Sequence[np.ndarray]:
        """For a block with several inputs: the next samples of one."""
        return self.process(samples, False)

    def generate(self) -> Sequence[np.ndarray] | None:
        """For a block with no inputs: more for each output, or None at the end."""
        raise NotImplementedError

    def stopped(self) -> None:
        """The flowgraph has ended, or is paused for a change."""

    def _begin(self) -> None:
        self._error = None
        self._guarded("reset")

    def _guarded(self, method: str, *arguments: Any) -> Any:
        try:
            return getattr(self, method)(*arguments)
        except Exception as error:
            self._error = self._error or error
            raise

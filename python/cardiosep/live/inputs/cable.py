"""Samples that come by a cable. The network's receiver finds their rate, and fills long pauses."""

import threading

import numpy as np

from ...native import kernels
from .piece import Piece

MOST_AT_ONCE = 8192  # samples; they fit a datagram
MOST_WAITING = 1 << 20


class CableInput:
    counts_loss = False

    def __init__(self, name: str, sample_rate: float, fits_16_bits: bool) -> None:
        self.name = name
        self.ended: str | None = None
        self._receiver = kernels.stream_receiver("f32le", sample_rate)
        self._fits_16_bits = fits_16_bits
        self._room = threading.Condition()
        self._waiting, self._is_finished = 0, False

    def take(self, most: int) -> Piece:
        with self._room:
            piece = Piece(*self._receiver.take(most))
            self._waiting = piece.waiting
            self._room.notify()
        if "sender" in piece.stats:
            piece.stats["sender"] = self.name
            del piece.stats["ssrc"]
        return piece._replace(fits_16_bits=self._fits_16_bits)

    def finish(self) -> None:
        with self._room:
            self._is_finished = True
            self._receiver.flush()
            self._room.notify()

    def _arrived(self, samples: np.ndarray) -> None:
        """From the thread that reads the cable."""
        now_s = kernels.arrival_clock_s()
        with self._room:
            self._room.wait_for(lambda: self._waiting < MOST_WAITING or self._is_finished)
            for start in range(0, 0 if self._is_finished else len(samples), MOST_AT_ONCE):
                data = samples[start : start + MOST_AT_ONCE].astype("<f4").tobytes()
                self._receiver.receive(data, now_s, "127.0.0.1", 0)
            self._waiting += len(samples)

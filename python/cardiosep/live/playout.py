"""Evens out audio that comes in lumps, for a sound card whose clock is not the sender's."""

import numpy as np

from .sound import PLAY_RATE

PIECE = PLAY_RATE // 100
CUSHION = 5 * PIECE  # what is kept in hand against jitter
MOST = 40 * PIECE
WATCHED_PIECES = 100
FADE = PIECE // 2


class Playout:
    """What is never needed in hand is delay, and is cut out: a fast sender adds none."""

    def __init__(self) -> None:
        self._waiting: np.ndarray = np.zeros(0, np.float32)
        self._is_playing = False
        self._least, self._watched = MOST, 0

    @property
    def delay_s(self) -> float:
        return len(self._waiting) / PLAY_RATE

    def add(self, samples: np.ndarray) -> None:
        self._waiting = np.concatenate([self._waiting, samples])
        self._cut(len(self._waiting) - MOST)

    def take(self) -> np.ndarray | None:
        """The next piece, or None while the cushion fills."""
        self._is_playing = len(self._waiting) >= (PIECE if self._is_playing else CUSHION + PIECE)
        if not self._is_playing:
            return None
        piece, self._waiting = self._waiting[:PIECE], self._waiting[PIECE:]
        self._least, self._watched = min(self._least, len(self._waiting)), self._watched + 1
        if self._watched == WATCHED_PIECES:
            self._cut(self._least - CUSHION)
            self._least, self._watched = MOST, 0
        return piece

    def _cut(self, count: int) -> None:
        if count >= PIECE:
            rise = np.linspace(0, 1, FADE, dtype=np.float32)
            joint = (1 - rise) * self._waiting[:FADE] + rise * self._waiting[count : count + FADE]
            self._waiting = np.concatenate([joint, self._waiting[count + FADE :]])

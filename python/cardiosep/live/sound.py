"""The live sounds, made fit to listen to. A listener takes the latest, and holds nothing up."""

import threading
import time
from collections.abc import Sequence

import numpy as np

from ..native import kernels

PLAY_RATE = 8000
MIXTURE = "mixture"
PLAYABLE = ("heart", "lung", "noise", MIXTURE)
KEPT_S = 0.6  # a listener that is further behind skips
FORGOTTEN_AFTER_S = 3


class _Channel:
    def __init__(self, sample_rate: float, shift_hz: float) -> None:
        self._resampler = kernels.resampler(sample_rate, PLAY_RATE)
        self._earpiece = kernels.earpiece(PLAY_RATE, shift_hz)
        self.latest: np.ndarray = np.zeros(0, np.float32)
        self.end, self.asked_s = 0, 0.0

    def add(self, samples: np.ndarray) -> None:
        heard = self._earpiece.process(self._resampler.process(samples))
        self.latest = np.concatenate([self.latest, heard])[-round(KEPT_S * PLAY_RATE) :]
        self.end += len(heard)


class LiveSound:
    """Only what someone has asked for lately is prepared. Safe between threads."""

    def __init__(self) -> None:
        self.parts: tuple[str, ...] = ()
        self._sample_rate = 0.0
        self._channels: dict[tuple[str, float], _Channel] = {}
        self._lock = threading.Lock()

    @property
    def is_heard(self) -> bool:
        return bool(self._channels)

    def start(self, sample_rate: float, parts: Sequence[str]) -> None:
        self._sample_rate, self.parts = sample_rate, (*parts, MIXTURE)

    def add(self, sounds: dict[str, np.ndarray]) -> None:
        if not self._channels:
            return
        with self._lock:
            for (part, shift_hz), channel in list(self._channels.items()):
                if time.monotonic() - channel.asked_s > FORGOTTEN_AFTER_S:
                    del self._channels[part, shift_hz]
                else:
                    channel.add(
                        np.sum(list(sounds.values()), axis=0) if part == MIXTURE else sounds[part]
                    )

    def since(self, position: int, part: str, shift_hz: float) -> tuple[np.ndarray, int]:
        """What is kept from that sample on, at PLAY_RATE, and the position to ask for next."""
        if part not in self.parts:
            return np.zeros(0, np.float32), 0
        with self._lock:
            if (part, shift_hz) not in self._channels:
                self._channels[part, shift_hz] = _Channel(self._sample_rate, shift_hz)
            channel = self._channels[part, shift_hz]
            channel.asked_s = time.monotonic()
            count = min(
                channel.end - position if 0 <= position <= channel.end else channel.end,
                len(channel.latest),
            )
            return channel.latest[len(channel.latest) - count :], channel.end

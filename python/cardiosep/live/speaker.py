"""Plays a live sound through the sound card."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ..blocks.buffered import buffered_block
from ..native import kernels
from .playout import PIECE, Playout
from .sound import PLAY_RATE, LiveSound

CARD_RATE = 48000  # which nearly every card has
CARD_PERIODS = "6"  # of 10 ms. GNU Radio's own 32 would add a third of a second
PIECE_S = PIECE / PLAY_RATE
MOST_AHEAD_S = 0.1


class _latest_sound(buffered_block):
    """Gives a piece whenever the card has room, so that all the delay is in the playout."""

    def __init__(self, sound: LiveSound, part: str, shift_hz: float) -> None:
        super().__init__("latest_sound", outputs=1, inputs=0)
        self.set_max_output_buffer(0, 1024)
        self._sound, self._wanted = sound, (part, shift_hz)
        self._playout, self._position = Playout(), -1
        self._resampler = kernels.resampler(PLAY_RATE, CARD_RATE)
        self._played_to_s = 0.0

    def generate(self) -> Sequence[np.ndarray]:
        # A device that takes any amount, as a file does, is held to about real time.
        self._played_to_s = max(self._played_to_s, time.monotonic()) + 0.99 * PIECE_S
        time.sleep(max(self._played_to_s - MOST_AHEAD_S - time.monotonic(), 0))
        samples, self._position = self._sound.since(self._position, *self._wanted)
        self._playout.add(samples)
        piece = self._playout.take()
        return [self._resampler.process(np.zeros(PIECE, np.float32) if piece is None else piece)]


@contextmanager
def playing(sound: LiveSound, part: str, shift_hz: float, device: str) -> Iterator[None]:
    os.environ.setdefault("GR_CONF_AUDIO_ALSA_NPERIODS", CARD_PERIODS)
    from gnuradio import audio, gr

    graph = gr.top_block("speaker")
    try:
        graph.connect(_latest_sound(sound, part, shift_hz), audio.sink(CARD_RATE, device, True))
        graph.start()
    except RuntimeError:
        raise OSError(
            f"cannot play through '{device or 'default'}'; `aplay -L` lists the devices for "
            "--play-device"
        ) from None
    try:
        yield
    finally:
        graph.stop()
        graph.wait()

"""A sound card or a USB stethoscope, through gr-audio."""

import threading

from gnuradio import audio, blocks, gr

from ...blocks.callback_sink import callback_sink
from ...common.constants import HIGHEST_RATE
from .alsa import least_channels
from .cable import CableInput
from .piece import Piece

USUAL_RATE = 48000  # which nearly every card has


class SoundCardInput(CableInput):
    def __init__(self, device: str, sample_rate: int | None) -> None:
        sample_rate = sample_rate or USUAL_RATE
        super().__init__(device, sample_rate, fits_16_bits=False)
        self._graph = gr.top_block("sound_card")
        try:
            # gr-audio would mix a stereo card down itself, and its 32-bit sum overflows.
            channels = least_channels(device)
            card, total = audio.source(sample_rate, device, True), blocks.add_ff()
            for channel in range(channels):
                self._graph.connect((card, channel), (total, channel))
            self._graph.connect(
                total, callback_sink(lambda summed: self._arrived(summed / channels))
            )
            self._graph.start()
        except RuntimeError:
            raise OSError(
                f"cannot record from '{device}'; `arecord -L` lists the devices"
            ) from None
        self._waiter = threading.Thread(target=self._wait_for_end, daemon=True)
        self._waiter.start()

    def take(self, most: int) -> Piece:
        piece = super().take(most)
        if piece.stats.get("measured_sample_rate", 0) > 1.1 * HIGHEST_RATE:
            # A file or a loop has no clock to check.
            piece.stats["measured_sample_rate"] = piece.stats["sample_rate"]
        return piece

    def finish(self) -> None:
        super().finish()
        self._graph.stop()
        self._waiter.join()

    def _wait_for_end(self) -> None:
        self._graph.wait()
        self.ended = f"{self.name} has stopped, or was unplugged"

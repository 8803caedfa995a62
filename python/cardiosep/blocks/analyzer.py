"""The whole chain as one block."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gnuradio import blocks, gr

from .. import native
from ..common.constants import ANALYSIS_RATE
from ..parameters.settings import Settings

Port = tuple[Any, int]
FFT_SIZE, GUIDE_HOP, PAPER_HOP = 512, 128, 256
PAPER_RANGE = (40.0, 190.0)
GUIDED_RANGE = (30.0, 240.0)

# The other methods are each one block of blocks/separators.py.
FRAME_METHODS = ("guided", "rolloff")


@dataclass
class Separation:
    """What a method makes of the audio at the analysis rate."""

    heart: Port
    lung: Port
    heart_frames: Port
    hop: int
    latency_s: float
    noise: Port | None = None


class analyzer(gr.hier_block2):
    """A chest recording at any sample rate in; heart, lung, heart rate and noise out.

    Every output is optional. Output 2 has each second's heart rate 16 times over, 0 for none.
    Output 3 exists only for a method that models noise.
    Heart, lung and noise are aligned with the input and sum to it.
    The message ports are "rate", "beats" and "breathing". `options` are the fields of `Settings`.
    """

    def __init__(self, sample_rate: float = ANALYSIS_RATE, **options: Any) -> None:
        self.settings = Settings(**options)
        self.sample_rate = sample_rate
        conditioner = native.conditioner(sample_rate)
        separator = None
        if self.settings.method not in FRAME_METHODS:
            from .separators import for_settings

            separator = for_settings(self.settings, sample_rate)
        self.audio_outputs = {"heart": 0, "lung": 1}
        if getattr(separator, "models_noise", False):
            self.audio_outputs["noise"] = 3
        outputs = len(self.audio_outputs) + 1
        gr.hier_block2.__init__(
            self,
            "cardiosep_analyzer",
            gr.io_signature(1, 1, gr.sizeof_float),
            gr.io_signature(outputs, outputs, gr.sizeof_float),
        )
        for port in ("rate", "beats", "breathing"):
            self.message_port_register_hier_out(port)
        self._blocks: list[Any] = []
        self._message_links: list[tuple[Any, ...]] = []

        self._audio = self._resampled(self._add(conditioner, (self, 0)), sample_rate, ANALYSIS_RATE)
        separation = self._with_block(separator) if separator else self._with_nmf()
        self.latency_s = separation.latency_s
        self._connect_audio(separation)
        self._connect_heart_rate(separation)
        self._connect_beats(separation)
        self._connect_breathing(separation)

    @property
    def error(self) -> Exception | None:
        """The first exception in one of the Python blocks inside."""
        return next(filter(None, (getattr(block, "error", None) for block in self._blocks)), None)

    def msg_connect(self, *link: Any) -> None:
        self._message_links.append(link)
        super().msg_connect(*link)

    def release(self) -> None:
        """Free the blocks inside, once the flowgraph has ended for good.

        A hierarchical block with a message output holds itself alive, and GNU Radio's
        `disconnect_all` leaves message links in place.
        """
        self.disconnect_all()
        while self._message_links:
            self.msg_disconnect(*self._message_links.pop())

    def _add(self, block: Any, *inputs: Port) -> Port:
        self._blocks.append(block)
        for index, source in enumerate(inputs):
            self.connect(source, (block, index))
        return block, 0

    def _resampled(self, audio: Port, from_rate: float, to_rate: float) -> Port:
        if from_rate == to_rate:
            return audio
        return self._add(native.resampler(from_rate, to_rate), audio)

    def _output(self, index: int, source: Port) -> None:
        self.connect(source, (self, index))

    @cached_property
    def _guide_frames(self) -> Port:
        return self._add(native.stft_windower(FFT_SIZE, GUIDE_HOP), self._audio)

    @cached_property
    def _guide(self) -> Any:
        return self._add(native.guide(self.settings.weights), self._guide_frames)[0]

    def _with_nmf(self) -> Separation:
        if self.settings.method == "guided":
            hop, wait_s = GUIDE_HOP, self._guide.latency_s
            inputs = [self._guide_frames, (self._guide, 0)]
        else:
            hop, wait_s = PAPER_HOP, 1.0
            inputs = [self._add(native.stft_windower(FFT_SIZE, hop), self._audio)]
        frames = self._add(native.nmf_separator(ANALYSIS_RATE, FFT_SIZE, hop, step_s=1), *inputs)
        heart = self._add(native.inverse_stft(FFT_SIZE, hop), frames)
        lung = self._add(native.residual(1), self._audio, heart)
        return Separation(heart, lung, frames, hop, wait_s + FFT_SIZE / ANALYSIS_RATE)

    def _with_block(self, separator: Any) -> Separation:
        heart = self._add(separator, self._audio)
        frames = self._add(native.stft_windower(FFT_SIZE, PAPER_HOP), heart)
        noise = (separator, 2) if "noise" in self.audio_outputs else None
        self._add(blocks.null_sink(gr.sizeof_float), (separator, 1))
        return Separation(heart, (separator, 1), frames, PAPER_HOP, separator.latency_s, noise)

    def _connect_audio(self, separation: Separation) -> None:
        """The lung output is the rest of the input, so it keeps what lies above 4 kHz."""
        parts = [separation.heart] + ([separation.noise] if separation.noise else [])
        parts = [self._resampled(part, ANALYSIS_RATE, self.sample_rate) for part in parts]
        rest, _ = self._add(native.residual(len(parts)), (self, 0), *parts)
        outputs = [(rest, port) for port in range(len(parts) + 1)]
        for source in outputs[:-1]:  # a block's outputs must be connected from the first on
            self._add(blocks.null_sink(gr.sizeof_float), source)
        for name, source in zip(("lung", "heart", "noise"), outputs, strict=False):
            self._output(self.audio_outputs[name], source)

    def _connect_heart_rate(self, separation: Separation) -> None:
        settings, guided = self.settings, self.settings.method == "guided"
        slowest, fastest = GUIDED_RANGE if guided else PAPER_RANGE
        threshold = "min_confidence" if guided else "min_periodicity"
        estimator = native.hr_estimator(
            ANALYSIS_RATE,
            FFT_SIZE,
            separation.hop,
            slowest if settings.min_bpm is None else settings.min_bpm,
            fastest if settings.max_bpm is None else settings.max_bpm,
            **({} if settings.min_confidence is None else {threshold: settings.min_confidence}),
        )
        states = [(self._guide, 1)] if guided else []
        self._output(2, self._add(estimator, separation.heart_frames, *states))
        self.msg_connect(estimator, "rate", self, "rate")

    def _connect_beats(self, separation: Separation) -> None:
        if self.settings.beats == "none":
            return
        if self.settings.beats == "dissimilarity":
            from .dissimilarity_detector import dissimilarity_detector  # loads SciPy

            detector, _ = self._add(dissimilarity_detector(), separation.heart)
        else:
            if self.settings.method != "guided":
                self._add(blocks.null_sink(gr.sizeof_float * FFT_SIZE // 2), (self._guide, 0))
            detector, _ = self._add(native.beat_detector(), (self._guide, 1))
        self.msg_connect(detector, "beats", self, "beats")

    def _connect_breathing(self, separation: Separation) -> None:
        estimator, _ = self._add(native.breathing_estimator(), separation.lung, separation.heart)
        self.msg_connect(estimator, "rate", self, "breathing")

"""Joins the C++ engine to the methods that are written in Python."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..common.memory import reserve_for_blas
from ..methods.registry import METHODS
from ..native import hr_estimator, kernels
from ..parameters.declaration import parameters_of
from .beat_gate import BeatGate
from .latency import resampling_delay_s
from .settings import Settings

Event = dict[str, Any]

FFT_SIZE, GUIDE_HOP, PAPER_HOP = 512, 128, 256
PAPER_RANGE = (40.0, 190.0)
ROLLOFF_STEP = 31  # frames
ONLY_ZEROS = "only zeros: check the microphone's L/R pin"
NOTHING: np.ndarray = np.zeros(0, np.float32)
_GUIDED_DEFAULTS = {each.name: each.default for each in parameters_of(hr_estimator)}
_PAPER_DEFAULTS = {"min_bpm": PAPER_RANGE[0], "max_bpm": PAPER_RANGE[1], "min_confidence": 0}


class Recorder(Protocol):
    def audio(self, name: str, samples: np.ndarray) -> None:
        """The next samples of "heart", "lung" or "noise"."""

    def event(self, event: Event) -> None:
        """A result message. A recorder that has `events` is given each batch there instead."""


class Output(NamedTuple):
    sounds: dict[str, np.ndarray]  # of equal length, and aligned with the input
    events: list[Event]

    def record(self, recorder: Recorder) -> None:
        for name, samples in self.sounds.items():
            recorder.audio(name, samples)
        if all_at_once := getattr(recorder, "events", None):
            all_at_once(self.events)
        else:
            for event in self.events:
                recorder.event(event)


class Engine:
    """Runs on the caller's thread, and lets other threads run meanwhile."""

    def __init__(
        self, sample_rate: float = ANALYSIS_RATE, settings: Settings | None = None
    ) -> None:
        self.sample_rate, self.settings = sample_rate, (settings := settings or Settings())
        reserve_for_blas()
        make_stream, guided = METHODS[settings.method].stream, settings.method == "guided"
        self._separator = (
            make_stream(settings.options_of_method(), sample_rate) if make_stream else None
        )
        has_noise = self._separator.sources == 3 if self._separator else guided and settings.noise
        if settings.noise and not has_noise:
            raise ValueError(
                f"noise cannot be separated by {settings.method}; the default method can"
            )
        self.parts = ("heart", "lung", "noise")[: 2 + has_noise]
        self._native = kernels.engine(
            *(sample_rate, settings.method, GUIDE_HOP if guided else PAPER_HOP, has_noise),
            *(settings.beats == "guided", settings.breathing == "learned", settings.weights),
        )
        self._detector = None
        if settings.beats == "dissimilarity":
            from ..methods.dissimilarity_stream import DissimilarityStream  # loads SciPy

            self._detector = DissimilarityStream()
            self._gate = BeatGate(("no heartbeat heard", ONLY_ZEROS))
        self._length, self._first_sound_s = 0, np.inf
        self.change()

    @property
    def latency_s(self) -> float:
        """The longest that a sample waits for its separated parts."""
        if self._separator:
            inside_s = self._separator.latency_s
        elif self.settings.method == "guided":
            inside_s = (FFT_SIZE + self._native.look_ahead() * GUIDE_HOP) / ANALYSIS_RATE
        else:
            inside_s = (FFT_SIZE + (ROLLOFF_STEP - 1) * PAPER_HOP) / ANALYSIS_RATE
        return inside_s + resampling_delay_s(self.sample_rate)

    def change(self, **limits: float | None) -> None:
        """Set `min_bpm`, `max_bpm` or `min_confidence` from now on."""
        settings = replace(self.settings, **limits) if limits else self.settings  # type: ignore[arg-type]
        defaults = _GUIDED_DEFAULTS if settings.method == "guided" else _PAPER_DEFAULTS
        given = {name: getattr(settings, name) for name in _PAPER_DEFAULTS}
        self._native.set_heart_rate(
            *(defaults[name] if value is None else value for name, value in given.items())
        )
        self.settings = settings

    def note_lost(self, offset: int, count: int) -> None:
        """These samples stand in for missing audio. Call it before they come."""
        self._native.note_lost(offset, count)
        if self._detector:
            ratio = ANALYSIS_RATE / self.sample_rate
            self._detector.note_lost(int(offset * ratio), int(np.ceil(count * ratio)))

    def process(self, samples: np.ndarray, last: bool = False) -> Output:
        """Take the next samples, and return what is ready; with `last`, all that remains."""
        if self._first_sound_s == np.inf and samples.any():
            self._first_sound_s = (self._length + np.flatnonzero(samples)[0]) / self.sample_rate
        self._length += len(samples)
        self._native.push(samples, last)
        if self._separator:
            parts = self._separator.process(self._native.take_prepared(), last)
            self._native.push_parts(parts[0], parts[2] if len(parts) > 2 else NOTHING, last)
        *sounds, events = self._native.take()
        for event in events:
            if 0 < event["time_s"] <= self._first_sound_s and event.get("reason") not in (
                None,
                "signal lost",
            ):
                event["reason"] = ONLY_ZEROS
        if self._detector:
            beats = self._detector.process(self._native.take_analysed_heart(), last)
            events += self._gate.passed(events, beats)
        return Output(dict(zip(self.parts, sounds, strict=False)), events)


def analyze_chunks(
    chunks: Iterable[np.ndarray], sample_rate: float, settings: Settings, recorder: Recorder
) -> None:
    engine = Engine(sample_rate, settings)
    for chunk in chunks:
        engine.process(chunk).record(recorder)
    engine.process(NOTHING, last=True).record(recorder)

"""Joins the C++ engine to the methods that are written in Python."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..common.memory import reserve_for_blas
from ..methods.registry import METHODS
from ..methods.stretches import RestartingDetector, RestartingSeparator
from ..native import kernels
from .beat_gate import BeatGate
from .latency import resampling_delay_s
from .settings import Settings

Event = dict[str, Any]

NOTHING: np.ndarray = np.zeros(0, np.float32)
EVENTS_AT_ONCE = 500  # of a file: each batch costs a write to each table
NO_HEART_SOUND = ("no_heartbeat", "only_zeros", "not_a_sound")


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
        self._separator = make_stream and RestartingSeparator(
            lambda: make_stream(settings.options_of_method(), sample_rate)
        )
        has_noise = (
            self._separator.current.sources == 3 if self._separator else guided and settings.noise
        )
        if settings.noise and not has_noise:
            raise ValueError(
                f"noise cannot be separated by {settings.method}; the default method can"
            )
        self.parts = ("heart", "lung", "noise")[: 2 + has_noise]
        self._native = kernels.engine(
            sample_rate,
            None if self._separator else settings.method,
            "guided" if settings.beats == "guided" else "none",
            settings.weights,
            has_noise,
            settings.breathing,
            settings.describe,
        )
        self._detector = None
        if settings.beats == "dissimilarity":
            from ..methods.dissimilarity_stream import DissimilarityStream  # loads SciPy

            self._detector = RestartingDetector(DissimilarityStream)
            self._gate = BeatGate(tuple(kernels.reasons[name] for name in NO_HEART_SOUND))
        self.change()

    @property
    def latency_s(self) -> float:
        """The longest that a sample waits for its separated parts."""
        separator = self._separator
        inside_s = separator.current.latency_s if separator else self._native.separation_delay_s()
        return inside_s + resampling_delay_s(self.sample_rate)

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the samples so far: zeros, clipping or NaN."""
        return self._native.input_warnings()

    def change(self, **limits: float | None) -> None:
        """Set `min_bpm`, `max_bpm` or `min_confidence` from now on."""
        settings = replace(self.settings, **limits) if limits else self.settings  # type: ignore[arg-type]
        self._native.set_limits(settings.min_bpm, settings.max_bpm, settings.min_confidence)
        self.settings = settings

    def note_lost(self, offset: int, count: int) -> None:
        """These samples stand in for missing audio. Call it before they come."""
        self._native.note_lost(offset, count)
        if self._detector:
            self._detector.note_lost(*self._at_analysis_rate(offset, count))

    def note_break(self, offset: int, count: int) -> None:
        """Likewise for a gap, even of 0 samples, after which the patient may be another."""
        self._native.note_break(offset, count)
        run = self._at_analysis_rate(offset, max(count, 1))
        if self._separator:
            self._separator.note_break(*run)
        if self._detector:
            self._detector.note_lost(*run)
            self._detector.note_break(*run)

    def _at_analysis_rate(self, offset: int, count: int) -> tuple[int, int]:
        ratio = ANALYSIS_RATE / self.sample_rate
        return int(offset * ratio), int(np.ceil(count * ratio))

    def process(self, samples: np.ndarray, last: bool = False) -> Output:
        """Take the next samples, and return what is ready.

        With `last` that is all that remains, and a further call is a RuntimeError.
        """
        *sounds, events = self._native.process(samples, last)
        if self._separator:
            parts = self._separator.process(self._native.prepared(), last)
            *sounds, events = self._native.process_parts(parts, last)
        if self._detector:
            beats = self._detector.process(self._native.analysed_heart(), last)
            events += self._gate.passed(events, beats)
        return Output(dict(zip(self.parts, sounds, strict=False)), events)


def analyze_chunks(
    chunks: Iterable[np.ndarray],
    sample_rate: float,
    settings: Settings,
    recorder: Recorder,
    breaks: Iterable[tuple[int, int]] = (),
) -> list[str]:
    """Returns the engine's warnings."""
    engine = Engine(sample_rate, settings)
    for gap in breaks:
        engine.note_break(*gap)
    held: list[Event] = []
    for chunk in chunks:
        sounds, events = engine.process(chunk)
        held += events
        ready, held = (held, []) if len(held) >= EVENTS_AT_ONCE else ([], held)
        Output(sounds, ready).record(recorder)
    sounds, events = engine.process(NOTHING, last=True)
    Output(sounds, held + events).record(recorder)
    return engine.warnings

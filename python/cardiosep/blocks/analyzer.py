"""The whole chain as one block."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pmt

from .. import native
from ..common.constants import ANALYSIS_RATE, HIGHEST_RATE
from ..engine import Engine
from ..engine.readings import LEAD, READINGS
from ..engine.settings import Settings
from ..parameters.declaration import parameters_of
from .any_outputs import any_outputs
from .buffered import buffered_block
from .waiting import WAITS_FOR_THE_END, room_to_wait

PORTS = {kind: reading.port for kind, reading in READINGS.items()}
AUDIO_OUTPUTS = {"heart": 0, "lung": 1, "noise": 3}
RATE_OUTPUT = 2
COPIES_OF_A_RATE = 16  # a QT GUI Number Sink waits for up to that many


class _analysis(buffered_block):
    def __init__(self, sample_rate: float | None, settings: Settings) -> None:
        self.engine = Engine(ANALYSIS_RATE if sample_rate is None else sample_rate, settings)
        super().__init__("cardiosep_analyzer", len(self.engine.parts) + 1)
        self._given_rate = sample_rate
        self._lock = threading.Lock()
        self._is_used = False
        for port in PORTS.values():
            self.message_port_register_out(pmt.intern(port))
        self.leave_untagged(RATE_OUTPUT)
        self.keep_room_upstream(
            room_to_wait(self.engine.latency_s, sample_rate or HIGHEST_RATE / 4)
        )

    def change(self, **limits: float | None) -> None:
        with self._lock:
            self.engine.change(**limits)

    def reset(self) -> None:
        if self._is_used:
            self._renew(self.engine.sample_rate)
        self._is_used, self._rate_is_known = True, self._given_rate is not None
        self._is_tagged = False
        self.expect_rate(self._given_rate or 0)
        if math.isinf(self.engine.latency_s):
            self.warn(WAITS_FOR_THE_END)
        for each in () if self.engine.settings.describe else READINGS.values():
            subscribers = self.message_subscribers(pmt.intern(each.port))
            if each.is_on_request and not pmt.is_null(subscribers):
                self.warn(f"Nothing will come from the port {each.port}: turn Describe on.")

    def _renew(self, sample_rate: float) -> None:
        with self._lock:
            self.engine = Engine(sample_rate, self.engine.settings)

    def on_rate(self, sample_rate: float) -> None:
        self._is_tagged = True
        if not self._rate_is_known:
            self._renew(sample_rate)
            self.expect_rate(sample_rate)
            self._rate_is_known = True

    def on_lost(self, offset: int, count: int) -> None:
        self.engine.note_lost(offset, count)

    def on_break(self, offset: int, count: int) -> None:
        self.engine.note_break(offset, count)

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        if len(samples) and not self._rate_is_known:
            raise ValueError(
                "the stream does not tell its sample rate (no rx_rate tag): set sample_rate"
            )
        if len(samples) and not self._is_tagged:  # so that the sinks after it need no rate typed
            self.tag_rate(self.engine.sample_rate)
            self._is_tagged = True
        with self._lock:
            sounds, events = self.engine.process(samples, last)
        for event in events:
            self.publish(PORTS[event["kind"]], event)
        for warning in self.engine.warnings if last else ():
            self.warn_of_input(warning)
        rates = [LEAD.value_in(e) or 0 for e in events if e["kind"] == LEAD.kind and not e["final"]]
        outputs = list(sounds.values())
        outputs.insert(RATE_OUTPUT, np.repeat(np.array(rates, np.float32), COPIES_OF_A_RATE))
        return outputs


def _declared() -> tuple[Any, ...]:
    [rate] = parameters_of(native.conditioner)
    rate = replace(rate, zero_means="takes it from the stream's rx_rate tag")
    return rate, *Settings.parameters()


class analyzer(any_outputs):
    """A chest recording at any sample rate in; heart, lung, heart rate and noise out.

    With a `sample_rate` of None it takes the one that the stream is tagged with.
    Every output is optional. Output 2 has each second's heart rate 16 times over, 0 for none.
    Output 3 exists only where noise is separated.
    Heart, lung and noise are aligned with the input and sum to it.
    The message ports are "rate", "beats", "breathing", "rhythm" and, with `describe`, "murmur",
    "lung_sounds" and "added_sounds".
    `options` are the fields of `Settings`.
    """

    declared = _declared()

    def __init__(self, sample_rate: float | None = ANALYSIS_RATE, **options: Any) -> None:
        super().__init__(_analysis(sample_rate, Settings.of(options)))
        self.audio_outputs = {name: AUDIO_OUTPUTS[name] for name in self._inner.engine.parts}

    @property
    def settings(self) -> Settings:
        return self._inner.engine.settings

    @property
    def sample_rate(self) -> float:
        return self._inner.engine.sample_rate

    @property
    def latency_s(self) -> float:
        """The longest that a sample waits inside, the resamplers included."""
        return self._inner.engine.latency_s

    def set_min_bpm(self, min_bpm: float | None) -> None:
        self._inner.change(min_bpm=min_bpm)

    def set_max_bpm(self, max_bpm: float | None) -> None:
        self._inner.change(max_bpm=max_bpm)

    def set_min_confidence(self, min_confidence: float | None) -> None:
        self._inner.change(min_confidence=min_confidence)

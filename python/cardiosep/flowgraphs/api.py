"""One call from a NumPy array to every result."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from gnuradio import gr

from .. import native
from ..blocks.streams import callback_sink
from ..common.constants import ANALYSIS_RATE
from ..parameters.settings import Settings
from ..results.findings import Findings, RateRow
from .pipeline import Event, analyze_chunks


class Beat(NamedTuple):
    time_s: float
    sound: str
    confidence: float


@dataclass(frozen=True)
class Analysis:
    """What `cardiosep analyze` writes, in memory. `noise` is None unless the method models it."""

    heart: np.ndarray
    lung: np.ndarray
    noise: np.ndarray | None
    rates: list[RateRow]
    beats: list[Beat]
    summary: dict[str, Any]

    @property
    def heart_rate_bpm(self) -> float | None:
        return self.summary["heart_rate_bpm"]

    @property
    def breathing_rate_bpm(self) -> float | None:
        return self.summary["breathing_rate_bpm"]


class Simulation(NamedTuple):
    mixture: np.ndarray
    heart: np.ndarray
    lung: np.ndarray
    beats: list[Beat]


class _Memory:
    def __init__(self) -> None:
        self.sounds: dict[str, list[np.ndarray]] = defaultdict(list)
        self.findings = Findings()
        self.rates: list[RateRow] = []
        self.beats: list[Beat] = []

    def audio(self, name: str, samples: np.ndarray) -> None:
        self.sounds[name].append(samples)

    def event(self, event: Event) -> None:
        if event["kind"] == "beat":
            self.beats.append(Beat(*(event[field] for field in Beat._fields)))
        if row := self.findings.add(event):
            self.rates.append(row)

    def sound(self, name: str) -> np.ndarray:
        return np.concatenate([np.zeros(0, np.float32), *self.sounds[name]])


def analyze(samples: Any, sample_rate: float, **options: Any) -> Analysis:
    """Analyse a mono recording at any scale. `options` are the fields of `Settings`."""
    settings = Settings(**options)
    samples = np.asarray(samples)
    if samples.ndim == 2 and 1 in samples.shape:
        samples = samples.ravel()
    if samples.ndim != 1 or samples.dtype.kind not in "fiu":
        raise ValueError(
            f"samples must be one channel of real numbers, not {samples.dtype} of shape "
            f"{samples.shape}; choose a channel with samples[:, 0]"
        )
    memory = _Memory()
    analyze_chunks([samples], sample_rate, settings, memory)
    heart, lung = memory.sound("heart"), memory.sound("lung")
    noise = memory.sound("noise") if "noise" in memory.sounds else None
    rates = memory.rates + memory.findings.remaining_rows()
    invalid = np.count_nonzero(~np.isfinite(samples))
    warnings = [f"{invalid} samples were not finite, and count as lost."] if invalid else []
    summary = memory.findings.summary(settings, len(samples) / sample_rate, warnings)
    return Analysis(heart, lung, noise, rates, memory.beats, summary)


def simulate(duration_s: float, sample_rate: float = ANALYSIS_RATE, **patient: Any) -> Simulation:
    """A made-up recording and its truth. `patient` are the parameters of `simulated_patient`."""
    if not duration_s > 0:
        raise ValueError(f"duration_s must be over 0, not {duration_s}")
    source = native.simulated_patient(sample_rate, duration_s=duration_s, **patient)
    graph, queue, memory = gr.top_block("simulate"), native.message_queue(), _Memory()
    names = Simulation._fields[:3]
    for port, name in enumerate(names):
        graph.connect((source, port), callback_sink(memory.sounds[name].append))
    graph.msg_connect(source, "beats", queue, "in")
    graph.run()
    for event in queue.take():
        memory.event(event)
    mixture, heart, lung = map(memory.sound, names)
    return Simulation(mixture, heart, lung, memory.beats)

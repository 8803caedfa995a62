"""A made-up recording whose truth is known."""

from typing import Any, NamedTuple

import numpy as np
from gnuradio import gr

from .. import native
from ..blocks.callback_sink import callback_sink
from ..common.constants import ANALYSIS_RATE
from ..parameters.declaration import parameters_of
from ..parameters.keywords import check_keywords
from .memory import Memory
from .results import Beat


class Simulation(NamedTuple):
    mixture: np.ndarray
    heart: np.ndarray
    lung: np.ndarray
    beats: list[Beat]

    def __repr__(self) -> str:
        return f"<Simulation: mixture, heart and lung of {len(self.mixture)} samples, and beats>"


def simulate(duration_s: float, sample_rate: float = ANALYSIS_RATE, **patient: Any) -> Simulation:
    """A made-up recording whose truth is known. The keywords are those of `simulated_patient`."""
    if not duration_s > 0:
        raise ValueError(f"duration_s must be over 0, not {duration_s}")
    check_keywords(patient, [each.name for each in parameters_of(native.simulated_patient)])
    source = native.simulated_patient(sample_rate, duration_s=duration_s, **patient)
    graph, queue, memory = gr.top_block("simulate"), native.message_queue(), Memory()
    names = Simulation._fields[:3]
    sinks = [callback_sink(memory.pieces[name].append) for name in names]
    for port, sink in enumerate(sinks):
        graph.connect((source, port), sink)
    graph.msg_connect(source, "beats", queue, "in")
    graph.run()
    for sink in sinks:
        sink.release()
    for event in queue.take():
        memory.event(event)
    mixture, heart, lung = map(memory.whole, names)
    return Simulation(mixture, heart, lung, memory.beats)

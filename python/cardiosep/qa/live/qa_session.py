"""`listen`'s loop, on audio that has piled up as it does on a busy machine."""

import threading

import numpy as np
from gnuradio.cardiosep import Settings, simulate
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.live.inputs import Piece
from gnuradio.cardiosep.live.patient import Patient
from gnuradio.cardiosep.live.session import Session
from streams import counts


class Backlog:
    name, counts_loss, ended = "backlog", True, None

    def __init__(self, samples):
        self.samples = samples
        self.stats = counts() | {"sender": "10.0.0.2", "time_s": len(samples) / 8000}
        self.stats |= {"sample_rate": 8000, "measured_sample_rate": 8000}
        self.stats |= {"lost_s": 0, "silent_s": 0, "resumed_s": 0}

    def take(self, most):
        taken, self.samples = np.split(self.samples, [most])
        return Piece(taken, [], self.stats, len(self.samples), False)

    def finish(self):
        pass


def test_a_status_has_the_murmur_of_its_own_second():
    samples, settings = simulate(20, murmur=0.5).mixture, Settings(describe=True)
    source, statuses = Backlog(samples), []
    patient = Patient(settings, source.stats, True, clock=lambda: 0)
    Session(source, patient, lambda each: not statuses.append(each), 20, threading.Event()).run()
    wanted = {
        each["time_s"]: round(each["likelihood"], 2)
        for each in Engine(8000, settings).process(samples).events
        if "likelihood" in each
    }
    shown = {each["time_s"]: each["murmur_likelihood"] for each in statuses}
    assert len(wanted) > 10 and {second: shown[second] for second in wanted} == wanted

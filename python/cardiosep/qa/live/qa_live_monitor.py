"""What the live status says, in simulated time."""

import pytest
from gnuradio.cardiosep.live.console import describe
from gnuradio.cardiosep.live.faults import FaultyNetwork
from gnuradio.cardiosep.live.monitor import Monitor
from streams import counts


class Stream:
    def __init__(self):
        self.now_s = 0
        self.stats = counts() | {"time_s": 0, "lost_s": 0, "resumed_s": 0}
        self.monitor = Monitor(lambda: self.stats, 8000, lambda: self.now_s)

    def reads(self, time_s, bpm=72, kind="heart_rate", **stats):
        self.stats |= {"sender": "10.0.0.2", "silent_s": 0, "time_s": time_s, **stats}
        return self.monitor.add({"kind": kind, "time_s": time_s, "bpm": bpm, "confidence": 0.9})

    def line(self):
        return describe(self.monitor.status()).strip()

    def warnings(self):
        return " ".join(self.monitor.status()["warnings"])


@pytest.fixture
def stream():
    return Stream()


def test_the_line_gains_breathing_once_it_exists(stream):
    stream.reads(61)
    assert stream.line() == "1:01  heart 72 bpm  confidence 0.90  loss 0.0 %"
    stream.reads(61, 15, "breathing_rate")
    assert stream.line() == "1:01  heart 72 bpm  confidence 0.90  breathing 15/min  loss 0.0 %"
    assert not stream.warnings()


@pytest.mark.parametrize(
    ("later_s", "change"),
    [(0, {"silent_s": 2.1}), (0, {"resumed_s": 50, "time_s": 50}), (3.1, {})],
    ids=["signal lost", "just back from an outage", "analysis stalled"],
)
def test_an_old_rate_is_never_given(stream, later_s, change):
    stream.reads(20)
    stream.reads(20, 15, "breathing_rate")
    stream.now_s += later_s
    stream.stats |= change
    status = stream.monitor.status()
    assert (status["heart_rate_bpm"], status["breathing_rate_bpm"]) == (None, None)
    assert status["reason"]


def test_a_method_that_works_in_batches_keeps_its_rate_between_them(stream):
    stream.monitor.latency_s = 10
    stream.reads(20)
    stream.now_s, stream.stats["time_s"] = 9, 29
    assert (stream.monitor.status()["heart_rate_bpm"], stream.warnings()) == (72, "")


def test_readings_from_inside_an_outage_are_passed_over(stream):
    assert [stream.reads(time_s, resumed_s=50.5) for time_s in (21, 50, 51)] == [False, False, True]


def test_loss_is_that_of_the_last_ten_seconds(stream):
    for second in range(1, 31):
        stream.reads(second, lost_s=5 + 0.02 * second)
    assert stream.monitor.status()["loss_percent"] == 2


def test_a_wrong_sample_rate_is_named_and_its_heart_rate_not_shown(stream):
    stream.reads(20, measured_sample_rate=8100)
    assert not stream.warnings()
    stream.reads(21, measured_sample_rate=15980)
    assert "about 16000 Hz, not 8000" in stream.warnings()
    assert "heart -- (wrong sample rate)" in stream.line()
    assert "16000 Hz" in stream.monitor.summary()["warnings"][0]


@pytest.mark.parametrize(("invalid", "advice"), [(0, "Nothing arrives"), (9, "Check --format")])
def test_waiting_gives_advice_after_a_while(stream, invalid, advice):
    stream.stats["invalid"] = invalid
    assert not stream.warnings()
    stream.now_s = 3
    assert advice in stream.warnings()


@pytest.mark.parametrize(
    ("change", "warning"), [({"foreign": 200}, "Another sender"), ({"time_s": 30}, "fallen behind")]
)
def test_other_troubles_are_named(stream, change, warning):
    stream.reads(20)
    stream.stats |= change
    assert warning in stream.warnings()


def test_the_faulty_network_does_what_it_is_told():
    network = FaultyNetwork(loss=0.05, jitter_s=0.1, burst_s=0.3, seed=0)
    times, numbers = zip(*network.carry((0.02 * n, n) for n in range(1, 5001)), strict=True)
    assert network.dropped == 5000 - len(numbers) == pytest.approx(250, rel=0.2)
    assert list(times) == sorted(times) and list(numbers) != sorted(numbers)
    assert all(0 <= time_s - 0.02 * n <= 0.4 for time_s, n in zip(times, numbers, strict=True))
    assert all(round(time_s / 0.3, 6).is_integer() for time_s in times)

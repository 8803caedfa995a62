"""What Rate Display says. qa_examples.py looks at its widget."""

import pytest
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.blocks import rate_display as module


@pytest.mark.parametrize(
    ("heart_bpm", "line"),
    [
        (72, ("72 beats a minute", "the stream has ended")),
        (0, ("No heart rate", "no heartbeat heard")),
    ],
)
def test_it_shows_a_rate_or_why_there_is_none(heart_bpm, line):
    graph, analyzer, display = gr.top_block(), cardiosep.analyzer(), cardiosep.rate_display()
    assert display.lines() == {"heart_rate": ("No heart rate", "waiting")}
    mixture = cardiosep.simulate(5, heart_bpm=heart_bpm, variability=0).mixture
    graph.connect(blocks.vector_source_f(mixture), analyzer)
    for port in ("rate", "beats", "breathing"):
        graph.msg_connect(analyzer, port, display, "in")
    graph.run()
    assert display.lines() == {
        "heart_rate": line,
        "breathing_rate": ("No breathing rate", "too short"),
    }


def test_a_rate_that_is_not_renewed_goes(monkeypatch):
    display = cardiosep.rate_display(stale_s=5)
    reading = {"kind": "heart_rate", "time_s": 9.0, "bpm": 68.0, "confidence": 1.0}
    monkeypatch.setattr(display, "take", iter([[reading], [], []]).__next__)
    for now_s, text in (
        (0, "68 beats a minute"),
        (4.9, "68 beats a minute"),
        (5.1, "No heart rate"),
    ):
        monkeypatch.setattr(module.time, "monotonic", lambda now_s=now_s: now_s)
        assert display.lines()["heart_rate"][0] == text


@pytest.mark.parametrize("value", [3, float("nan"), "fast", None])
def test_a_refused_value_is_logged_and_changes_nothing(value, capfd):
    patient = cardiosep.simulated_patient(heart_bpm=90, duration_s=3)
    cardiosep.set_or_log(patient.set_heart_bpm, value)
    assert "last good" in "".join(capfd.readouterr())
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(patient, sink)
    graph.run()
    assert sink.data() == list(cardiosep.simulate(3, heart_bpm=90).mixture)


def test_a_long_wait_points_to_the_console(monkeypatch):
    display, now = cardiosep.rate_display(), module.time.monotonic()
    monkeypatch.setattr(module.time, "monotonic", lambda: now + 5)
    assert "console" in display.lines()["heart_rate"][1]

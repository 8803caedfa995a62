"""The Lung Sound Detector in flowgraphs. qa_one_path.py holds it to the engine's bits."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from breaths import CRACKLES, WHEEZES, assert_marks, breathing
from commands import summary_of
from gnuradio import blocks, cardiosep, gr


def wired(source, with_noise=True, **frames):
    """The graph, the detector, and the queues of its two ports."""
    graph, guide, detector = gr.top_block(), cardiosep.guide(), cardiosep.lung_sound_detector()
    graph.connect(source, cardiosep.stft_windower(), guide, (detector, 1))
    graph.connect(source, cardiosep.stft_windower(**frames), detector)
    if with_noise:
        graph.connect((guide, 2), (detector, 2))
    queues = cardiosep.message_queue(), cardiosep.message_queue()
    for port, queue in zip(("lung_sounds", "added_sounds"), queues, strict=True):
        graph.msg_connect(detector, port, queue, "in")
    return graph, detector, *queues


@pytest.mark.parametrize("with_noise", [True, False])
@pytest.mark.parametrize("most_items", [97, 10_000_000])
def test_a_message_for_each_event_and_one_each_second(most_items, with_noise):
    graph, _, events, seconds = wired(blocks.vector_source_f(breathing(1, 1)), with_noise)
    graph.run(most_items)
    marks = [SimpleNamespace(**each) for each in events.take()]
    assert_marks(marks, "wheeze", WHEEZES)
    assert_marks(marks, "crackles", CRACKLES, slack_s=0.35)
    *each_second, last = seconds.take()
    assert [each["time_s"] for each in each_second] == list(range(1, 21))
    assert {each["added_sounds"] for each in each_second[3:]} == {"both"}
    assert last["final"] and last["wheeze_share"] == pytest.approx(0.25, abs=0.08)


def test_it_can_run_again():
    graph, _, events, _ = wired(source := blocks.vector_source_f(breathing(1)[:64000]))
    graph.run()
    first = events.take()
    source.rewind()
    graph.run()
    assert events.take() == first != []


@pytest.mark.parametrize("port", [0, 1, 2])
def test_it_ends_when_one_input_is_much_the_shorter(port):
    graph, detector = gr.top_block(), cardiosep.lung_sound_detector()
    for each, size in enumerate((2048, 1024, 1024)):
        head = blocks.head(size, 188 if each == port else 20000)
        graph.connect(blocks.null_source(size), head, (detector, each))
    graph.msg_connect(detector, "added_sounds", queue := cardiosep.message_queue(), "in")
    graph.run()
    last = queue.take()[-1]
    assert last["final"] and last["time_s"] == pytest.approx(3, abs=0.1)


def test_other_frames_stop_it():
    graph, detector, _, seconds = wired(cardiosep.simulated_patient(duration_s=5), hop=256)
    graph.run()
    assert "256" in str(detector.error)
    assert not any(each["final"] for each in seconds.take())


def through_an_analyzer(samples, folder, ports):
    graph, display = gr.top_block(), cardiosep.rate_display()
    analyzer, sink = cardiosep.analyzer(4000, describe=True), cardiosep.result_sink(folder)
    graph.connect(blocks.vector_source_f(samples), analyzer, sink)
    graph.connect((analyzer, 1), (sink, 1))
    for port in ("rate", "beats", "breathing", *ports):
        graph.msg_connect(analyzer, port, sink, "in")
        graph.msg_connect(analyzer, port, display, "in")
    graph.run()
    return display.lines()


def test_the_analyzer_feeds_a_result_sink_and_a_display(tmp_path):
    samples = breathing(1, rate=4000).astype(np.float32)
    lines = through_an_analyzer(samples, tmp_path, ("murmur", "lung_sounds", "added_sounds"))
    expected = cardiosep.analyze(samples, 4000, describe=True)
    assert summary_of(tmp_path) | {"method": "guided", "beats": "guided"} == expected.summary
    expected.save(tmp_path / "call")
    for name in ("lung_sounds.csv", "added_sounds.csv"):
        assert (tmp_path / name).read_text() == (tmp_path / "call" / name).read_text()
    assert lines["added_sounds"][0] == "Wheeze/crackles: wheeze"
    assert "missed" in lines["added_sounds"][1]


@pytest.mark.parametrize(
    ("wired", "missing"), [("lung_sounds", "added_sounds"), ("added_sounds", "lung_sounds")]
)
def test_a_result_sink_warns_of_the_port_that_was_forgotten(wired, missing, tmp_path):
    through_an_analyzer(breathing(1, rate=4000), tmp_path, [wired])
    assert any(f"the port {missing}" in each for each in summary_of(tmp_path)["warnings"])


@pytest.mark.parametrize("port", ["murmur", "lung_sounds", "added_sounds", "rhythm"])
def test_a_port_that_is_wired_without_describe_is_warned_of(port, capfd):
    graph, analyzer = gr.top_block(), cardiosep.analyzer()
    graph.connect(blocks.vector_source_f(breathing()[:8000]), analyzer)
    graph.msg_connect(analyzer, port, cardiosep.message_queue(), "in")
    graph.run()
    warned = re.findall(r"port (\w+): turn Describe on", "".join(capfd.readouterr()))
    assert warned == [port] * (port != "rhythm")

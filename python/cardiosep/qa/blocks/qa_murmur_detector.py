"""The Murmur Detector in flowgraphs. qa_one_path.py holds it to the engine's bits."""

import numpy as np
import pytest
from commands import summary_of
from gnuradio import blocks, cardiosep, gr
from murmurs import with_murmur


def wired(source, *before_audio):
    graph, guide, detector = gr.top_block(), cardiosep.guide(), cardiosep.murmur_detector()
    graph.connect(source, cardiosep.stft_windower(), guide)
    graph.connect(source, *before_audio, detector)
    graph.connect((guide, 1), (detector, 1))
    graph.msg_connect(detector, "murmur", queue := cardiosep.message_queue(), "in")
    return graph, detector, queue


@pytest.mark.parametrize("most_items", [97, 10_000_000])
def test_a_message_each_second_and_one_at_the_end(most_items):
    graph, _, queue = wired(blocks.vector_source_f(with_murmur()))
    graph.run(most_items)
    *each_second, last = queue.take()
    assert [each["time_s"] for each in each_second] == list(range(1, 20))
    assert {each["reason"] for each in each_second[:3]} == {"too short"}
    assert {(each["murmur"], each["timing"]) for each in each_second[5:]} == {("heard", "systolic")}
    assert last["final"] and last["likelihood"] > 0.9


def test_it_can_run_again():
    graph, _, queue = wired(source := blocks.vector_source_f(with_murmur()[:64000]))
    graph.run()
    first = queue.take()
    source.rewind()
    graph.run()
    assert queue.take() == first != []


@pytest.mark.parametrize("port", [0, 1])
def test_it_ends_when_one_input_is_much_the_shorter(port):
    graph, detector = gr.top_block(), cardiosep.murmur_detector()
    seconds = [3, 100][:: 1 - 2 * port]
    graph.connect(blocks.vector_source_f(np.zeros(8000 * seconds[0])), detector)
    graph.connect(
        blocks.vector_source_f([0, 0, 0, 0, 1] * 63 * seconds[1], False, 5), (detector, 1)
    )
    graph.msg_connect(detector, "murmur", queue := cardiosep.message_queue(), "in")
    graph.run()
    last = queue.take()[-1]
    assert last["final"] and last["time_s"] == pytest.approx(3, abs=0.1)


def test_audio_at_another_rate_stops_it():
    source = cardiosep.simulated_patient(duration_s=5)
    graph, detector, queue = wired(source, cardiosep.resampler(8000, 4000))
    graph.run()
    assert "4000" in str(detector.error)
    assert not any(each["final"] for each in queue.take())


def test_the_analyzer_feeds_a_result_sink_and_a_display(tmp_path):
    samples, graph = with_murmur(rate=4000), gr.top_block()
    analyzer, sink = cardiosep.analyzer(4000, describe=True), cardiosep.result_sink(tmp_path)
    display, value, queue = (
        cardiosep.rate_display(),
        cardiosep.reading_value("reliable"),
        cardiosep.message_queue(),
    )
    graph.connect(blocks.vector_source_f(samples), analyzer, sink)
    graph.connect((analyzer, 1), (sink, 1))
    for port in ("rate", "beats", "breathing", "rhythm", "murmur", "lung_sounds", "added_sounds"):
        graph.msg_connect(analyzer, port, sink, "in")
        graph.msg_connect(analyzer, port, display, "in")
    graph.msg_connect(analyzer, "murmur", value, "in")
    graph.msg_connect(value, "out", queue, "in")
    graph.run()
    expected = cardiosep.analyze(samples.astype(np.float32), 4000, describe=True)
    assert summary_of(tmp_path) | {"method": "guided", "beats": "guided"} == expected.summary
    expected.save(tmp_path / "call")
    for name in ("murmur.csv", "rhythm.csv"):
        assert (tmp_path / name).read_text() == (tmp_path / "call" / name).read_text()
    lines = display.lines()
    assert (lines["murmur"][0], lines["rhythm"][0]) == ("Murmur heard: systolic", "Rhythm steady")
    assert "harmless" in lines["murmur"][1]
    assert [is_reliable for _, is_reliable in queue.take()][::19] == [False, True]

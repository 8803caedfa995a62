"""The sample rate survives stock blocks."""

import numpy as np
import pytest
import soundfile
from commands import wait_until
from flowgraphs import tag
from gnuradio import blocks, cardiosep, gr
from gnuradio import filter as filters
from rate_changers import RATE_CHANGERS, taps
from reception import send
from streams import noise, rtp_stream

RATE = 44100
each_kind = pytest.mark.parametrize("name", RATE_CHANGERS)


def patient(seconds=6, **options):
    return cardiosep.simulated_patient(RATE, duration_s=seconds, **options)


def final_rate(*chain):
    graph, queue = gr.top_block(), cardiosep.message_queue()
    graph.connect(*chain)
    graph.msg_connect(chain[-1], "rate", queue, "in")
    graph.run()
    return [message.get("bpm") for message in queue.take()][-1:]


@each_kind
def test_the_analyzer_takes_the_true_rate_and_refuses_another(name, capfd):
    ratio, make = RATE_CHANGERS[name]
    true = round(RATE * ratio)
    for typed in (None, true):
        assert final_rate(patient(), *make(), cardiosep.analyzer(typed)) == [
            pytest.approx(72, rel=0.05)
        ]
    wrong = RATE if ratio != 1 else 8000
    assert final_rate(patient(), *make(), cardiosep.analyzer(wrong)) == []
    assert f"is {true}, but this block works with {wrong}" in "".join(capfd.readouterr())


@each_kind
@pytest.mark.parametrize("paced", [False, True])
def test_a_sink_writes_the_true_rate(name, paced, tmp_path):
    ratio, make = RATE_CHANGERS[name]
    graph = gr.top_block()
    chain = [patient(0.25, paced=paced), cardiosep.conditioner(RATE), *make()]
    graph.connect(*chain, cardiosep.recording_sink(tmp_path / "a.wav"))
    graph.run()
    assert soundfile.info(tmp_path / "a.wav").samplerate == round(RATE * ratio)


def test_it_comes_through_any_input_of_an_adder():
    graph, add, analyzer = gr.top_block(), blocks.add_ff(), cardiosep.analyzer(None)
    graph.connect(blocks.null_source(4), add, analyzer, blocks.null_sink(4))
    graph.connect(patient(1), filters.fir_filter_fff(3, taps(3)), (add, 1))
    graph.run()
    assert analyzer.sample_rate == RATE / 3


def test_the_network_s_rate_and_its_gaps_are_scaled():
    source, sink, graph = (
        cardiosep.udp_multicast_source("127.0.0.1", 0, duration_s=2),
        blocks.vector_sink_f(),
        gr.top_block(),
    )
    graph.connect(
        source,
        cardiosep.int16_converter(),
        blocks.keep_one_in_n(4, 2),
        cardiosep.conditioner(4000),
        sink,
    )
    packets = rtp_stream(noise(2))
    send(packets[:40] + packets[45:], ("127.0.0.1", source.port()))
    graph.run()
    assert [(str(each.key), float(str(each.value))) for each in sink.tags()] == [
        ("rx_rate", 4000),
        ("lost", 400),
    ]


def test_another_source_s_tag_is_honoured_with_a_word_of_doubt(capfd):
    mixture = cardiosep.simulate(6, 16000).mixture
    source = blocks.vector_source_f(mixture, False, 1, [tag(0, "rx_rate", 8000)])
    assert final_rate(source, blocks.keep_one_in_n(4, 2), cardiosep.analyzer(None)) == [
        pytest.approx(72, rel=0.05)
    ]
    assert "may be stale" in "".join(capfd.readouterr())


def test_a_tag_gate_leaves_it_to_the_typed_rate():
    chain = patient(), blocks.tag_gate(4), cardiosep.analyzer(RATE * 1.25)
    assert final_rate(*chain) == [pytest.approx(90, rel=0.05)]


def test_the_analyzer_tags_a_stream_that_had_no_rate(tmp_path):
    graph = gr.top_block()
    graph.connect(
        blocks.vector_source_f(np.ones(999)),
        cardiosep.analyzer(4000),
        cardiosep.recording_sink(tmp_path / "a.wav"),
    )
    graph.run()
    assert soundfile.info(tmp_path / "a.wav").samplerate == 4000


@pytest.mark.parametrize("delay", [100, 8000, 15000, 16384, 30000, 44100, 88200])
def test_after_a_delay_the_first_sample_has_the_rate(delay):
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(patient(3), blocks.delay(4, delay), cardiosep.analyzer(None), sink)
    graph.run()
    assert min(each.offset for each in sink.tags() if str(each.key) == "rx_rate") == 0


@pytest.mark.parametrize(
    ("make", "change"),
    [
        (lambda: blocks.keep_one_in_n(4, 3), lambda block: block.set_n(6)),
        (lambda: blocks.keep_one_in_n(4, 3), lambda block: block.set_n(2)),
        (lambda: filters.mmse_resampler_ff(0, 2), lambda block: block.set_resamp_ratio(2.2)),
        (lambda: filters.mmse_resampler_ff(0, 2), lambda block: block.set_resamp_ratio(1.5)),
        (lambda: blocks.keep_m_in_n(4, 1, 2, 0), lambda block: block.set_n(4)),
    ],
)
def test_a_ratio_that_is_changed_while_running_stops_the_stream(make, change):
    graph, changer, analyzer = gr.top_block(), make(), cardiosep.analyzer(None)
    graph.connect(patient(0, paced=True), changer, analyzer, sink := blocks.vector_sink_f())
    graph.start()
    try:
        wait_until(lambda: sink.data())
        assert analyzer.error is None
        change(changer)
        wait_until(lambda: analyzer.error)
    finally:
        graph.stop()
        graph.wait()
    assert "changed the sample rate while running" in str(analyzer.error)

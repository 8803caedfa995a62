"""Streams tell their rate, size and hop, and a block that fails says so and makes nothing up."""

import numpy as np
import pmt
import pytest
import soundfile
from flowgraphs import run_block, tag
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.blocks.buffered import buffered_block

MIXTURE = cardiosep.simulate(6, 4000).mixture


def run_chain(*chain, port=None):
    """What leaves the last block: its first output, and its messages."""
    graph, queue = gr.top_block(), cardiosep.message_queue()
    sink = blocks.vector_sink_f(chain[-1].output_signature().sizeof_stream_item(0) // 4)
    graph.connect(*chain, sink)
    if port:
        graph.msg_connect(chain[-1], port, queue, "in")
    graph.run()
    return sink, queue.take()


def tags_of(sink):
    return {str(each.key): pmt.to_python(each.value) for each in sink.tags() if each.offset == 0}


def logged(capfd):
    return "".join(capfd.readouterr())


@pytest.fixture
def source(tmp_path):
    soundfile.write(tmp_path / "4k.wav", MIXTURE, 4000, "FLOAT")
    return cardiosep.recording_source(tmp_path / "4k.wav")


def test_sources_the_resampler_and_the_windower_tag_their_streams(source):
    assert tags_of(run_chain(source)[0]) == {"rx_rate": 4000}
    patient = cardiosep.simulated_patient(2000, duration_s=1)
    assert tags_of(run_chain(patient)[0])["rx_rate"] == 2000
    frames = run_chain(source, cardiosep.resampler(0, 8000), cardiosep.stft_windower(256, 64))[0]
    assert tags_of(frames) == {"rx_rate": 8000, "fft_size": 256, "hop": 64}


FOR_8_KHZ = {
    "analyzer": lambda: [cardiosep.analyzer(8000)],
    "conditioner": lambda: [cardiosep.conditioner(8000)],
    "resampler": lambda: [cardiosep.resampler(8000, 16000)],
    "earpiece": lambda: [cardiosep.earpiece(8000)],
    "breathing_estimator": lambda: [cardiosep.breathing_estimator()],
    "reference_spectra_separator": lambda: [cardiosep.reference_spectra_separator()],
    "wavelet_separator": lambda: [cardiosep.wavelet_separator()],
    "guide": lambda: [cardiosep.stft_windower(), cardiosep.guide()],
    "nmf_separator": lambda: [cardiosep.stft_windower(), cardiosep.nmf_separator()],
    "hr_estimator": lambda: [cardiosep.stft_windower(), cardiosep.hr_estimator()],
}


@pytest.mark.parametrize("name", FOR_8_KHZ)
def test_a_block_set_to_another_rate_logs_both_and_gives_nothing(name, source, capfd):
    assert not run_chain(source, *FOR_8_KHZ[name]())[0].data()
    assert "sample rate is 4000, but this block works with 8000" in logged(capfd)


@pytest.mark.parametrize("name", ["guide", "hr_estimator", "nmf_separator", "inverse_stft"])
def test_so_does_a_block_set_to_another_hop(name, capfd):
    chain = blocks.vector_source_f(MIXTURE), cardiosep.stft_windower(512, 256)
    assert not run_chain(*chain, getattr(cardiosep, name)())[0].data()
    assert "hop is 256, but this block works with 128" in logged(capfd)


def test_the_analyzer_takes_its_rate_from_the_tag_or_asks_for_it(source, capfd):
    *_, last = run_chain(source, cardiosep.analyzer(None), port="rate")[1]
    assert last["bpm"] == pytest.approx(72, rel=0.04)
    assert not run_chain(blocks.vector_source_f(MIXTURE), cardiosep.analyzer(None))[0].data()
    assert "set sample_rate" in logged(capfd)


def test_a_stock_block_s_tag_counts(capfd):
    told = [tag(0, "rx_rate", 4000)]
    assert not len(run_block(cardiosep.analyzer(8000), MIXTURE, tags=told).outputs[0])
    assert "is 4000" in logged(capfd)


def test_a_method_past_its_limit_logs_the_cause_and_makes_nothing_up(capfd):
    analyzer = cardiosep.analyzer(8000, method="clusters")
    endless = blocks.vector_source_f(MIXTURE, True)
    sink, messages = run_chain(endless, analyzer, port="rate")
    assert (sink.data(), messages) == ([], [])
    assert str(analyzer.error) in logged(capfd)
    assert "at most" in str(analyzer.error)


@pytest.mark.parametrize("error", [ValueError("a broken filter"), MemoryError()])
def test_a_failure_ends_the_blocks_after_it_with_no_final_reading(error, capfd):
    class failing(buffered_block):
        def process(self, samples, last):
            if last:
                raise error
            return [samples]

    chain = blocks.vector_source_f(MIXTURE), failing("failing", 1), cardiosep.analyzer(4000)
    sink, messages = run_chain(*chain, port="rate")
    assert (str(error) or "out of memory") in logged(capfd)
    assert not any(message["final"] for message in messages)
    whole = cardiosep.analyze(MIXTURE, 4000).heart
    assert len(sink.data()) < len(whole)
    np.testing.assert_array_equal(sink.data(), whole[: len(sink.data())])

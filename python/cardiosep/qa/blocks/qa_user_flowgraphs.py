"""Flowgraphs that a user would draw: none may hang, or lose anything."""

import gc
import itertools
import resource
import threading
import time

import numpy as np
import pmt
import pytest
import soundfile
from commands import cardiosep as command
from flowgraphs import frames_of, run_block
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.blocks.streams import callback_sink, chunk_source
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.methods.registry import METHODS

PATIENT = cardiosep.simulate(12)
MIXTURE = PATIENT.mixture


def until_still(count, most=np.inf):
    counts = [-1]
    while len(counts) < 8 or len(set(counts[-8:])) > 1:
        time.sleep(0.2)
        counts.append(count())
        assert counts[-1] < most
    return counts[-1]


def options_for(method, rate=8000):
    if method != "cofactor":
        return {"method": method}
    other = cardiosep.simulate(10, rate, seed=5)
    return {"method": method, "breath_hold": other.heart, "quiet_recording": other.mixture}


@pytest.mark.parametrize(
    ("method", "rate"),
    [
        *((method, 8000) for method in METHODS),
        ("guided", 48000),
        ("guided", 192000),
        ("rolloff", 22050),
        ("cwt-pca", 44100),
    ],
)
def test_the_input_can_be_taken_round_the_analyzer(method, rate):
    mixture = cardiosep.simulate(11, rate).mixture
    analyzer = cardiosep.analyzer(rate, **options_for(method, rate))
    graph, source, minus = gr.top_block(), blocks.vector_source_f(mixture), blocks.sub_ff()
    heart, rest = blocks.vector_sink_f(), blocks.vector_sink_f()
    graph.connect(source, minus, rest)
    graph.connect(source, analyzer, (minus, 1))
    graph.connect(analyzer, heart)
    graph.run()
    np.testing.assert_allclose(np.add(heart.data(), rest.data()), mixture, atol=1e-6)


def test_a_branch_that_cannot_wait_ends_with_advice(capfd):
    graph, source, minus = gr.top_block(), blocks.vector_source_f(MIXTURE), blocks.sub_ff()
    graph.connect(source, minus, blocks.null_sink(4))
    graph.connect(
        source,
        blocks.multiply_const_ff(1),
        cardiosep.conditioner(),
        cardiosep.stft_windower(),
        cardiosep.nmf_separator(step_s=10),
        cardiosep.inverse_stft(),
        (minus, 1),
    )
    graph.run()
    assert "set_min_output_buffer" in "".join(capfd.readouterr())


def test_a_method_that_waits_for_the_end_says_so_at_the_start(capfd):
    run_block(cardiosep.clusters_separator(), MIXTURE[:8000])
    assert "A live source needs online=True" in "".join(capfd.readouterr())


def test_three_message_ports_deliver_everything_to_one_stock_block():
    counts = set()
    for _ in range(40):
        graph, analyzer, store = gr.top_block(), cardiosep.analyzer(), blocks.message_debug()
        graph.connect(blocks.vector_source_f(MIXTURE[:40000]), analyzer)
        for port in ("rate", "beats", "breathing"):
            graph.msg_connect(analyzer, port, store, "store")
        graph.run()
        counts.add(store.num_messages())
    assert counts == {2 * 6 + len(cardiosep.analyze(MIXTURE[:40000], 8000).beats)}


CHAINS = {
    "analyzer": lambda: [cardiosep.analyzer()],
    "reference spectra": lambda: [cardiosep.reference_spectra_separator()],
    "clusters": lambda: [cardiosep.clusters_separator(online=True)],
    "wavelet": lambda: [cardiosep.wavelet_separator("swt-pca")],
    "single blocks": lambda: [
        *(cardiosep.conditioner(), cardiosep.resampler(8000, 4000), cardiosep.stft_windower()),
        *(cardiosep.nmf_separator(4000), cardiosep.inverse_stft(), cardiosep.earpiece(4000)),
    ],
}


@pytest.mark.parametrize("name", CHAINS)
def test_blocks_that_python_has_let_go_keep_their_state_through_lock_and_unlock(name):
    def heard(changes):
        def pieces():
            for index, piece in enumerate(np.split(MIXTURE, 48)):
                while index == 24 and not changed.wait(0.002):
                    paused.set()
                    yield piece[:0]
                yield piece

        graph, sink, changed = gr.top_block(), blocks.vector_sink_f(), threading.Event()
        paused = threading.Event()
        graph.connect(chunk_source(pieces()), *CHAINS[name](), sink)
        gc.collect()
        graph.start()
        if changes:  # GNU Radio itself drops what is on a wire, so the wires run dry first
            assert paused.wait(60)
            until_still(lambda: len(sink.data()))
        for _ in range(changes):
            graph.lock()
            gc.collect()
            graph.unlock()
        changed.set()
        graph.wait()
        return sink.data()

    undisturbed = heard(0)
    assert len(undisturbed) >= len(MIXTURE) / 2
    assert heard(3) == undisturbed


SEVERAL_OUTPUTS = {
    "analyzer": (lambda: cardiosep.analyzer(noise=True), 4, lambda: [MIXTURE[:24000]]),
    "guide": (cardiosep.guide, 3, lambda: [frames_of(MIXTURE[:8000])]),
    "nmf_separator": (cardiosep.nmf_separator, 2, lambda: [frames_of(MIXTURE[:8000])]),
    "residual": (lambda: cardiosep.residual(2), 3, lambda: [MIXTURE, PATIENT.heart, PATIENT.lung]),
    "simulated_patient": (lambda: cardiosep.simulated_patient(duration_s=1), 3, list),
    "wavelet_separator": (
        lambda: cardiosep.wavelet_separator("swt-pca"),
        3,
        lambda: [MIXTURE[:24000]],
    ),
    "reference_spectra": (cardiosep.reference_spectra_separator, 2, lambda: [MIXTURE[:8000]]),
}


@pytest.mark.parametrize("name", SEVERAL_OUTPUTS)
def test_any_subset_of_outputs_works(name):
    make, count, inputs = SEVERAL_OUTPUTS[name]
    everything = run_block(make(), *inputs(), outputs=count).outputs
    for size in range(1, count):
        for ports in itertools.combinations(range(count), size):
            for port, found in zip(
                ports, run_block(make(), *inputs(), outputs=ports).outputs, strict=True
            ):
                np.testing.assert_array_equal(found, everything[port])


@pytest.mark.parametrize("name", CHAINS)
def test_a_sink_that_stalls_holds_the_source_back(name):
    graph, source, go_on = gr.top_block(), blocks.vector_source_f(MIXTURE, True), threading.Event()
    graph.connect(source, *CHAINS[name](), callback_sink(lambda _: go_on.wait()))
    graph.start()
    try:
        assert until_still(lambda: source.nitems_written(0), most=400 * 8000) > 0
    finally:
        go_on.set()
        graph.stop()
        graph.wait()


@pytest.mark.parametrize("megabytes", [250, 400])
def test_a_lack_of_memory_is_one_line(megabytes, tmp_path):
    soundfile.write(tmp_path / "a.wav", cardiosep.simulate(40, 44100).mixture, 44100)
    limit = (megabytes * 1024000,) * 2
    done = command(
        *("analyze", tmp_path / "a.wav", "--out", tmp_path / "out", "--method", "cwt-pca"),
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, limit),
    )
    [line] = done.stderr.splitlines()
    assert "out of memory" in line


@pytest.mark.parametrize(
    ("method", "rate"),
    [
        *((method, 8000) for method in METHODS),
        *(("guided", rate) for rate in (1000, 4000, 44100)),
        ("rolloff", 22050),
    ],
)
def test_latency_is_the_measured_delay(method, rate):
    options = options_for(method, rate) | METHODS[method].live_options
    engine, step = Engine(rate, cardiosep.Settings(**options)), rate // 100
    stated_s = cardiosep.analyzer(rate, **options).latency_s
    mixture = cardiosep.simulate(2 * round(stated_s) + 6, rate).mixture
    out = np.cumsum(
        [
            len(engine.process(piece).sounds["heart"])
            for piece in np.resize(mixture, (len(mixture) // step, step))
        ]
    )
    longest_s = np.max(step * np.arange(1, len(out) + 1) - out) / rate
    assert 0.97 * stated_s - 0.03 <= longest_s <= stated_s
    assert (method, rate) != ("guided", 8000) or stated_s <= 0.3


@pytest.mark.parametrize(
    ("value", "port", "expected"),
    [
        ("rate", "rate", 72),
        ("confidence", "rate", 100),
        ("reliable", "rate", True),
        ("systole", "beats", False),
    ],
)
def test_a_reading_becomes_the_pair_that_stock_widgets_take(value, port, expected):
    graph, analyzer, store = gr.top_block(), cardiosep.analyzer(), blocks.message_debug()
    adapter = cardiosep.reading_value(value)
    graph.connect(blocks.vector_source_f(cardiosep.simulate(8, variability=0).mixture), analyzer)
    graph.msg_connect(analyzer, port, adapter, "in")
    graph.msg_connect(adapter, "out", store, "store")
    graph.run()
    values = [pmt.to_python(pmt.cdr(store.get_message(i))) for i in range(store.num_messages())]
    assert len(values) >= 8
    assert expected in values[1:]
    assert {type(each) for each in values} == {type(expected)}

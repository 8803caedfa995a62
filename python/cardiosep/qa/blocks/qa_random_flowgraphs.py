"""Our blocks among stock ones, at random rates, buffer sizes and port subsets."""

import random

import numpy as np
import pytest
import soundfile
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.recordings import open_recording
from rate_changers import RATE_CHANGERS

RATES = [400, 2000, 4000, 8000, 8000, 11025, 22050, 48000]
OPTIONS = [
    {},
    {"noise": True},
    {"method": "rolloff"},
    {"method": "reference-spectra"},
    {"method": "clusters", "online": True},
    {"method": "swt-pca"},
]


def stock_blocks(chance):
    """A few that change nothing."""
    kinds = [
        lambda: [blocks.copy(4)],
        lambda: [blocks.multiply_const_ff(1)],
        lambda: [blocks.delay(4, 3), blocks.skiphead(4, 3)],
        lambda: [blocks.float_to_complex(), blocks.complex_to_real()],
    ]
    chain = [block for make in chance.choices(kinds, k=chance.randrange(3)) for block in make()]
    for block in chain:
        if chance.random() < 0.3:
            block.set_max_noutput_items(chance.randrange(20, 3000))
    return chain


@pytest.mark.parametrize("seed", range(60))
def test_it_ends_with_the_reference_output_or_a_clear_error(seed, tmp_path, capfd):
    chance = random.Random(seed)
    rate, options = chance.choice(RATES), chance.choice(OPTIONS)
    mixture = cardiosep.simulate(chance.uniform(0.01, 6), 48000, seed=seed).mixture[
        :: 48000 // rate
    ]
    soundfile.write(tmp_path / "a.wav", mixture, rate, "FLOAT")
    mixture = open_recording(tmp_path / "a.wav").read()
    is_tagged = chance.random() < 0.5
    source = (
        cardiosep.recording_source(tmp_path / "a.wav")
        if is_tagged
        else blocks.vector_source_f(mixture)
    )
    told = chance.choice([rate, rate, None, 2 * rate]) if is_tagged else rate

    graph, analyzer = gr.top_block(), cardiosep.analyzer(told, **options)
    before = [source, *stock_blocks(chance)]
    graph.connect(*before, analyzer)
    sinks, minus = {}, blocks.sub_ff()
    for part in chance.sample(list(analyzer.audio_outputs), chance.randrange(3)):
        sinks[part] = blocks.vector_sink_f()
        graph.connect((analyzer, analyzer.audio_outputs[part]), *stock_blocks(chance), sinks[part])
    if chance.random() < 0.5:
        sinks["rest"] = blocks.vector_sink_f()
        graph.connect(before[-1], minus, sinks["rest"])
        graph.connect(analyzer, (minus, 1))
    store = blocks.message_debug()
    graph.msg_connect(analyzer, "rate", store, "store")
    graph.run(chance.choice([97, 1000, 8192, 10**7]))

    if told == 2 * rate:
        assert f"is {rate}, but this block works with {told}" in "".join(capfd.readouterr())
        assert not (store.num_messages() or any(sink.data() for sink in sinks.values()))
        return
    reference = cardiosep.analyze(mixture, rate, **options)
    expected = {**reference.parts, "rest": mixture - reference.heart}
    assert store.num_messages() == len(reference.rates) + 1
    for part, sink in sinks.items():
        np.testing.assert_array_equal(sink.data(), expected[part])


@pytest.mark.parametrize("seed", range(30))
def test_any_row_of_stock_blocks_gives_the_analyzer_its_true_rate(seed):
    chance, rate = random.Random(seed), 0
    while not 1000 <= rate <= 96000:
        kinds = chance.choices(list(RATE_CHANGERS.values()), k=chance.randrange(1, 4))
        first_rate = chance.choice([8000, 22050, 44100])
        rate = first_rate * np.prod([ratio for ratio, _ in kinds])
    row = [block for _, make in kinds for block in (*make(), *stock_blocks(chance))]
    graph, analyzer = gr.top_block(), cardiosep.analyzer(chance.choice([None, rate]))
    reached, heart = blocks.vector_sink_f(), blocks.vector_sink_f()
    graph.connect(cardiosep.simulated_patient(first_rate, duration_s=4), *row, analyzer, heart)
    graph.connect(row[-1], reached)
    graph.run()
    assert (analyzer.error, analyzer.sample_rate) == (None, pytest.approx(rate, rel=1e-5))
    np.testing.assert_array_equal(
        heart.data(), cardiosep.analyze(reached.data(), analyzer.sample_rate).heart
    )

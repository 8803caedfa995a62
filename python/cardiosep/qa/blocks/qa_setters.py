"""A setter changes a running block, as a QT GUI Range does."""

import threading

import numpy as np
import pytest
from commands import wait_until
from flowgraphs import frames_of, run_block
from gnuradio import cardiosep, gr
from gnuradio.cardiosep.blocks.streams import callback_sink, chunk_source

MIXTURE = cardiosep.simulate(10, heart_bpm=100, noise=0.3).mixture
FRAMES = frames_of(MIXTURE[:64000])


@pytest.mark.parametrize(
    ("make", "setter", "value"),
    [
        (lambda: [cardiosep.analyzer()], "set_max_bpm", 60),
        (lambda: [cardiosep.analyzer()], "set_min_bpm", 150),
        (lambda: [cardiosep.analyzer(method="rolloff")], "set_min_confidence", 1),
        (lambda: [cardiosep.stft_windower(), cardiosep.hr_estimator()], "set_min_periodicity", 1),
    ],
)
def test_a_limit_takes_the_rate_away_in_mid_stream(make, setter, value):
    def pieces():
        yield MIXTURE
        changed.wait()
        yield MIXTURE

    graph, queue, changed, chain = (
        gr.top_block(),
        cardiosep.message_queue(),
        threading.Event(),
        make(),
    )
    graph.connect(chunk_source(pieces()), *chain)
    graph.msg_connect(chain[-1], "rate", queue, "in")
    graph.start()
    try:
        wait_until(lambda: any("bpm" in message for message in queue.take()))
        getattr(chain[-1], setter)(value)
    finally:
        changed.set()
        graph.wait()
    later = [message for message in queue.take() if message["time_s"] > 11]
    assert later
    assert not any("bpm" in message for message in later)


def test_a_murmur_starts_in_mid_stream():
    def take(samples):
        pieces.append(samples)
        if sum(map(len, pieces)) > 8000:
            patient.set_murmur(1)

    graph, patient, pieces = gr.top_block(), cardiosep.simulated_patient(duration_s=60), []
    graph.connect((patient, 1), callback_sink(take))
    graph.run()
    heart, plain = np.concatenate(pieces), cardiosep.simulate(60).heart
    np.testing.assert_array_equal(heart[:8000], plain[:8000])
    assert (heart - plain)[-40000:].std() > 0.2 * plain.std()


# How to run each block, and a value of each setter that must show.
BLOCKS = {
    "simulated_patient": (
        {"duration_s": 3, "heart_bpm": 130, "wheeze": 0.1},
        [],
        {
            **{"heart_bpm": 90, "variability": 0.2, "breaths_per_min": 40, "lung_level": 2},
            **dict.fromkeys(["murmur", "noise", "s2_fade", "s3", "s4", "irregularity"], 0.8),
            **dict.fromkeys(["diastolic_murmur", "continuous_murmur"], 0.8),
            **{"wheeze": 0.5, "crackles": 0.5, "wheeze_hz": 250},
        },
    ),
    "nmf_separator": (
        {},
        [FRAMES],
        {"iterations": 2, "sparsity": 5, "tolerance": 0.5, "cutoff_hz": 90, "heart_share": 0.2},
    ),
    "hr_estimator": (
        {},
        [FRAMES],
        {"min_bpm": 150, "max_bpm": 60, "window_s": 4, "threshold": 0.9},
    ),
    "breathing_estimator": ({}, [cardiosep.simulate(25).lung], {"min_confidence": 1}),
    "earpiece": ({}, [MIXTURE], {"shift_hz": 100}),
    "reference_spectra_separator": ({}, [MIXTURE[:32000]], {"iterations": 2}),
}


@pytest.mark.parametrize("name", BLOCKS)
def test_a_setter_does_what_the_argument_does_and_is_checked_as_it_is(name):
    given, inputs, changes = BLOCKS[name]
    make = getattr(cardiosep, name)
    plain = run_block(make(**given), *inputs).outputs[0]
    for parameter, value in changes.items():
        block = make(**given)
        getattr(block, f"set_{parameter}")(value)
        with pytest.raises(ValueError, match=parameter):
            getattr(block, f"set_{parameter}")(-1)
        changed = run_block(block, *inputs).outputs[0]
        assert not np.array_equal(changed, plain), parameter
        expected = run_block(make(**given | {parameter: value}), *inputs).outputs[0]
        np.testing.assert_array_equal(changed, expected, parameter)

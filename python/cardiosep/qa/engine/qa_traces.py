"""An ECG or a pulse wave is no sound, and has no S1 or S2."""

import numpy as np
import pytest
import soundfile
from flowgraphs import run_block
from gnuradio import blocks, cardiosep, gr
from scipy import signal

# Each wave of a beat: its time and width in seconds, and its height.
TRACES = {
    "ECG": [
        (0.1, 0.025, 0.12),
        (0.24, 0.008, -0.15),
        (0.26, 0.01, 1),
        (0.29, 0.009, -0.25),
        (0.5, 0.04, 0.3),
    ],
    "ECG whose R and S are equal": [(0.25, 0.01, 1), (0.28, 0.01, -1), (0.5, 0.05, 0.4)],
    "inverted ECG": [(0.26, 0.008, -1), (0.5, 0.04, -0.2)],
    "pulse wave": [(0.25, 0.06, 1), (0.5, 0.08, 0.4)],
}


def trace(name, rate, seconds=12):
    phase_s = np.arange(seconds * rate) / rate % 0.85
    waves = sum(
        height * np.exp(-0.5 * ((phase_s - at) / width) ** 2) for at, width, height in TRACES[name]
    )
    return 0.4 * waves + 0.1 + np.random.default_rng(0).normal(0, 0.001, len(waves))


@pytest.mark.parametrize("name", TRACES)
@pytest.mark.parametrize(
    ("rate", "beats"), [(500, "guided"), (2000, "dissimilarity"), (44100, "guided")]
)
def test_a_trace_gets_a_warning_and_no_sounds(name, rate, beats):
    result = cardiosep.analyze(trace(name, rate), rate, beats=beats)
    assert (result.beats, result.heart_rate_bpm) == ([], None)
    assert "ECG" in result.summary["heart_rate_reason"]
    assert "next to nothing in the band" in result.summary["warnings"][0]


def test_a_dull_heart_sound_under_slow_movement_is_still_a_sound():
    dull = signal.sosfilt(
        signal.butter(2, 40, fs=8000, output="sos"), cardiosep.simulate(12).mixture
    )
    moving = dull + 8 * dull.std() * np.sin(2 * np.pi * 3 * np.arange(len(dull)) / 8000)
    result = cardiosep.analyze(moving, 8000)
    assert (result.heart_rate_bpm, result.summary["warnings"]) == (pytest.approx(72, rel=0.04), [])


def test_the_single_blocks_agree():
    graph, queue, guide = gr.top_block(), cardiosep.message_queue(), cardiosep.guide()
    frames, beats, rate = (
        cardiosep.stft_windower(),
        cardiosep.beat_detector(),
        cardiosep.hr_estimator(),
    )
    graph.connect(
        blocks.vector_source_f(trace("ECG", 8000)), cardiosep.conditioner(), frames, guide
    )
    graph.connect(frames, rate)
    graph.connect((guide, 1), (rate, 1))
    graph.connect((guide, 1), beats)
    graph.msg_connect(beats, "beats", queue, "in")
    graph.msg_connect(rate, "rate", queue, "in")
    graph.run()
    expected = run_block(cardiosep.analyzer(), trace("ECG", 8000), port="rate").messages
    assert queue.take() == expected


@pytest.mark.parametrize("hertz", [50, 59.95])
def test_mains_hum_does_not_make_a_sound_of_it(hertz):
    ecg = trace("ECG", 2000, 30)
    times = np.arange(len(ecg)) / 2000
    swelling = 1 + 0.3 * np.sin(2 * np.pi * times / 4)
    result = cardiosep.analyze(ecg * swelling + 0.06 * np.sin(2 * np.pi * hertz * times), 2000)
    assert result.beats == []
    assert "ECG" in result.summary["heart_rate_reason"]
    assert "ECG" in result.summary["breathing_rate_reason"]


@pytest.mark.parametrize("name", ["ECG", "pulse wave"])
@pytest.mark.parametrize("order", [1, -1])
def test_of_a_stereo_file_the_sound_is_used(name, order, tmp_path):
    sound = cardiosep.simulate(12, 2000, heart_bpm=90).mixture
    channels = np.c_[trace(name, 2000), 0.1 * sound / np.abs(sound).max()]
    soundfile.write(tmp_path / "a.wav", channels[:, ::order], 2000)
    assert cardiosep.analyze(tmp_path / "a.wav").heart_rate_bpm == pytest.approx(90, rel=0.04)

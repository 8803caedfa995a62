import csv
import tracemalloc

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from flowgraphs import run_block, tag
from gnuradio import cardiosep
from gnuradio.cardiosep.methods.cycle_correction import fine_detection
from gnuradio.cardiosep.methods.dissimilarity import frame_divergence, heart_band_spectrogram
from gnuradio.cardiosep.methods.dissimilarity_tracker import DissimilarityTracker
from scipy import integrate, special

RATE = 8000


def patient(seconds, **options):
    return cardiosep.simulate(seconds, lung_level=0.2, **options)


def detect(audio, min_confidence=0, **options):
    block = cardiosep.dissimilarity_detector(min_confidence)
    return run_block(block, audio, outputs=0, port="beats", **options).messages


def assert_same_beats(found, truth, start_s, end_s):
    """Between the true sounds nearest to these times, so that no sound is cut by the edge."""
    truth = [beat for beat in truth if start_s < beat.time_s < end_s]
    found = [
        m for m in found if truth[0].time_s - 0.1 < float(m["time_s"]) < truth[-1].time_s + 0.1
    ]
    assert [m["sound"] for m in found] == [beat.sound for beat in truth]
    assert [float(m["time_s"]) for m in found] == pytest.approx([b.time_s for b in truth], abs=0.04)


@pytest.mark.parametrize("length", [256, 1001, 20_000])
def test_the_factorised_sums_equal_the_explicit_matrix(length):
    frames = heart_band_spectrogram(patient(3).mixture[:length])
    matrix = special.kl_div(frames[:, :, None], frames[:, None, :]).sum(axis=0)
    assert frame_divergence(frames) == pytest.approx(integrate.trapezoid(matrix, axis=1))


@pytest.mark.parametrize("cycle", [1, 10], ids=["sliding left", "sliding right"])
@pytest.mark.parametrize(
    ("scenario", "heard"),
    [("A", []), ("B", [0]), ("B", [0.3]), ("C", [0, 0.3]), ("D", [-0.15, 0, 0.14, 0.3])],
)
def test_each_scenario_restores_its_cycle(scenario, heard, cycle):
    starts = 0.5 + 0.9 * np.arange(12)
    sounds = [start + np.array(heard if n == cycle else [0, 0.3]) for n, start in enumerate(starts)]
    sounds[0][1] += 0.004  # so that the first cycles are not the likeliest start
    sounds[1] += 0.002
    sounds[2][1] += 0.004
    cycles = fine_detection(np.concatenate(sounds))
    assert [c.s1 for c in cycles] == pytest.approx(starts, abs=0.01)
    assert [c.s2 for c in cycles] == pytest.approx(starts + 0.3, abs=0.01)
    assert [c.scenario for c in cycles] == [scenario if n == cycle else "C" for n in range(12)]


@pytest.mark.parametrize("heart", [42, 60, 75, 100, 130])
def test_every_sound_once_across_the_windows(heart):
    truth = patient(33.3, heart_bpm=heart)
    assert_same_beats(detect(truth.mixture), truth.beats, 0, 33.2)


def test_a_missed_beat_is_filled_in_but_a_long_silence_is_not():
    truth = patient(30, heart_bpm=60, variability=0)
    audio = truth.mixture.copy()
    audio[4 * RATE : 5 * RATE] = audio[15 * RATE : 19 * RATE] = 0
    found = detect(audio)
    assert_same_beats(found, truth.beats, 0, 14)
    assert not [m for m in found if 15 < m["time_s"] < 19]
    for heard in (detect(audio, 0.3), detect(audio, tags=[tag(4 * RATE, "lost", RATE)])):
        assert [m for m in heard if m["time_s"] < 9] == [
            m for m in found if m["time_s"] < 9 and not 4 < m["time_s"] < 5
        ]


@pytest.mark.parametrize("scale", [0, 1, np.nan, np.inf, 1e30])
@pytest.mark.parametrize("steady", [True, False], ids=["constant", "noise"])
def test_no_beats_without_a_heart_and_no_harm_after(scale, steady):
    bad = scale * (
        np.ones(15 * RATE) if steady else np.random.default_rng(1).normal(size=15 * RATE)
    )
    truth = patient(20)
    found = [
        {**m, "time_s": m["time_s"] - 15} for m in detect(np.concatenate([bad, truth.mixture]))
    ]
    assert min(m["time_s"] for m in found) > -1
    assert_same_beats(found, truth.beats, 5, 19.5)


@pytest.mark.parametrize("length", [0, 1, 255, 8000])
def test_tiny_input(length):
    assert detect(patient(1).mixture[:length]) == []


def test_gain_and_cutting_do_not_matter():
    audio = patient(23).mixture
    found = detect(audio)
    assert len(found) > 50
    assert detect(audio, most_items=777) == found
    for gain in (2.0**-20, 2.0**20):
        assert [m["time_s"] for m in detect(gain * audio)] == [m["time_s"] for m in found]


def test_memory_does_not_grow():
    audio, tracker, held = patient(10).mixture, DissimilarityTracker(), []
    tracemalloc.start()
    for _ in range(12):
        tracker.process(audio)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] - held[2] < audio.nbytes


@pytest.mark.parametrize("wrong", [-0.1, 1.1, np.nan])
def test_min_confidence_is_checked(wrong):
    with pytest.raises(ValueError, match="min_confidence must be a number from 0 to 1"):
        cardiosep.dissimilarity_detector(wrong)


def test_from_the_command_line(tmp_path):
    truth = patient(12, sample_rate=4000)
    soundfile.write(tmp_path / "chest.wav", truth.mixture, 4000)
    words = ["analyze", tmp_path / "chest.wav", "--out", tmp_path, "--beats", "dissimilarity"]
    command(*words)
    with (tmp_path / "chest" / "beats.csv").open() as table:
        assert_same_beats(list(csv.DictReader(table)), truth.beats, 0.5, 11.5)

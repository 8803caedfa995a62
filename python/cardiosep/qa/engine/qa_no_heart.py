"""Sounds that repeat, and are neither heart nor breath."""

import numpy as np
import pytest
from chest import RATE, train, voice
from flowgraphs import frames_of, run_block
from gnuradio import cardiosep


@pytest.mark.parametrize("apart_s", [0.5, 0.8, 1.5, 2.5, 4])
@pytest.mark.parametrize("kind", ["clicks", "pops", "beeps", "taps"])
def test_a_train_gets_no_rate_of_either_kind_and_no_beats(kind, apart_s):
    result = cardiosep.analyze(train(kind, apart_s, round(10 * apart_s)), RATE)
    assert (result.heart_rate_bpm, result.breathing_rate_bpm, result.beats) == (None, None, [])
    assert not any(row.heart_rate_bpm or row.breathing_rate_bpm for row in result.rates)


@pytest.mark.parametrize(
    "sound",
    [voice(15), cardiosep.simulate(15, heart_bpm=0, noise=0.2).mixture],
    ids=["voice", "breath"],
)
def test_no_beats_come_as_messages_or_as_tags(sound):
    states = run_block(cardiosep.guide(), frames_of(sound), outputs=2).outputs[1]
    run = run_block(cardiosep.beat_detector(), states, sound, port="beats")
    assert (run.messages, run.tags) == ([], [])


@pytest.mark.parametrize("seed", range(6))
def test_hiss_is_no_heart_and_none_is_heard_on_in_it(seed):
    hiss = np.random.default_rng(seed).normal(0, 0.02 * 2**seed, 40 * RATE)
    alone = cardiosep.analyze(hiss, RATE)
    assert (alone.summary["heart_rate_reason"], alone.beats) == ("no heartbeat heard", [])
    after = cardiosep.analyze(np.r_[cardiosep.simulate(12).mixture, hiss], RATE)
    assert not any(row.heart_rate_bpm for row in after.rates[16:])
    assert after.beats[-1].time_s < 14


def test_zeros_name_the_likely_cause():
    summary = cardiosep.analyze(np.zeros(80000), RATE).summary
    assert "L/R pin" in summary["heart_rate_reason"]


def test_the_published_detector_gives_no_beats_either_until_a_heart_comes():
    audio = np.r_[train("taps", 0.45, seconds=20), cardiosep.simulate(15).mixture]
    times = [beat.time_s for beat in cardiosep.analyze(audio, RATE, beats="dissimilarity").beats]
    assert min(times) > 18
    assert len(times) > 20

"""The timing of S1 by its waveform, and the variability that is worked out from it."""

import numpy as np
import pytest
from flowgraphs import frames_of, run_block
from gnuradio import cardiosep
from gnuradio.cardiosep.results.digest import Digest
from pulses import beat_times, heart_at


def steady_beats(spread_s, count=40):
    return np.cumsum(np.random.default_rng(1).normal(0.8, spread_s, count))


def true_figures(beats):
    intervals = 1000 * np.diff(beats)
    return intervals.std(ddof=1), np.sqrt(np.mean(np.diff(intervals) ** 2))


def firsts_of(messages):
    return [each for each in messages if each["sound"] == "S1"]


def states_of(audio):
    return run_block(cardiosep.guide(), frames_of(audio), outputs=2).outputs[1]


def figures_of(beats, **keys):
    """Each key's value is one for all the beats, or one for each."""
    digest, keys = Digest(), {"time_s": beats, "confidence": 1, **keys}
    digest.take({"kind": "heart_rate", "time_s": 5, "bpm": 75, "final": True})
    for values in zip(*np.broadcast_arrays(*keys.values()), strict=True):
        digest.take({"kind": "beat", "sound": "S1", **dict(zip(keys, values, strict=True))})
    return digest.summary(None, 5, [])


@pytest.mark.parametrize("method", ["guided", "rolloff", "swt-pca"])
@pytest.mark.parametrize("spread_s", [0.003, 0.04])
def test_small_and_large_variability_are_right_to_a_millisecond(method, spread_s):
    beats = steady_beats(spread_s)
    summary = cardiosep.analyze(heart_at(beats, noise=0.05), 8000, method=method).summary
    assert (summary["sdnn_ms"], summary["rmssd_ms"]) == pytest.approx(true_figures(beats), abs=1)
    assert summary["sdnn_reason"] is summary["rmssd_reason"] is None


@pytest.mark.parametrize("rate", [400, 1500, 8000, 44100])
def test_the_block_times_s1_by_audio_of_any_rate_however_it_is_cut(rate):
    beats = steady_beats(0.02, 16)
    inputs = states_of(heart_at(beats)), 1000 + 30 * heart_at(beats, rate)
    whole, cut = (
        run_block(cardiosep.beat_detector(rate), *inputs, port="beats", most_items=most)
        for most in (None, 37)
    )
    assert (whole.messages, whole.tags) == (cut.messages, cut.tags)
    times = np.array([each["time_s"] for each in firsts_of(whole.messages)])
    assert times == pytest.approx(beats, abs=0.02)
    assert np.diff(times) == pytest.approx(np.diff(beats), abs=0.001)
    assert min(each["correlation"] for each in firsts_of(whole.messages)) > 0.8
    assert all(each["start_s"] < each["time_s"] < each["end_s"] for each in whole.messages)
    assert len(whole.tags) == len(whole.messages)


@pytest.mark.parametrize("audio", [np.zeros(10**5), np.full(10**5, np.nan), np.ones(9)])
def test_audio_with_no_s1_in_it_moves_none_and_holds_none_up(audio):
    states = states_of(heart_at(steady_beats(0.02, 14)))
    alone = run_block(cardiosep.beat_detector(), states, port="beats").messages
    given = run_block(cardiosep.beat_detector(), states, audio, port="beats").messages
    assert [each["time_s"] for each in given] == [each["time_s"] for each in alone]
    assert {each["correlation"] for each in firsts_of(given)} == {0}
    assert not any("correlation" in each for each in alone)


def test_the_typical_s1_is_learned_again_when_the_stethoscope_moves():
    beats = steady_beats(0.02, 50)
    audio, moved = heart_at(beats), round((beats[20] - 0.2) * 8000)
    audio[moved:] = heart_at(beats, pitch_hz=130)[moved:]
    run = run_block(cardiosep.beat_detector(), states_of(audio), audio, port="beats")
    times = [each["time_s"] for each in firsts_of(run.messages)]
    assert np.diff(times[-18:]) == pytest.approx(np.diff(beats[-18:]), abs=0.001)


@pytest.mark.parametrize("rhythm", ["fibrillation", "every second beat early"])
def test_an_uneven_pulse_has_none(rhythm):
    summary = cardiosep.analyze(heart_at(beat_times(rhythm, 30)), 8000).summary
    assert summary["sdnn_ms"] is summary["rmssd_ms"] is None
    assert summary["sdnn_reason"] == summary["rmssd_reason"] == "the pulse is too uneven"


@pytest.mark.parametrize("seed", range(5))
def test_intervals_that_leap_about_near_their_median_are_uneven_too(seed):
    beats = np.cumsum(np.random.default_rng(seed).uniform(0.38, 0.66, 80))
    assert figures_of(beats, correlation=1)["rmssd_reason"] == "the pulse is too uneven"


def test_a_missed_beat_and_a_mistimed_one_are_left_out():
    beats = steady_beats(0.01, 60)
    found, correlation = np.delete(beats, 10), np.full(59, 0.9)
    found[30], correlation[30] = found[30] + 0.06, 0.3
    figures = figures_of(found, correlation=correlation)
    assert (figures["sdnn_ms"], figures["rmssd_ms"]) == pytest.approx(true_figures(beats), rel=0.1)


@pytest.mark.parametrize(
    ("count", "keys", "reason"),
    [
        (9, {"correlation": 1}, "too few"),
        (40, {"correlation": 1, "confidence": 0.5}, "too few"),
        (40, {"correlation": 0.4}, "finely enough"),
        (40, {}, "finely enough"),
    ],
    ids=["short", "unsure", "unlike", "no audio"],
)
def test_what_is_doubtful_is_withheld_with_its_reason(count, keys, reason):
    figures = figures_of(steady_beats(0.01, count), **keys)
    for name in ("sdnn", "rmssd"):
        assert figures[f"{name}_ms"] is None
        assert reason in figures[f"{name}_reason"]


def test_a_large_variability_needs_no_audio():
    figures = figures_of(beats := steady_beats(0.05))
    assert (figures["sdnn_ms"], figures["rmssd_ms"]) == pytest.approx(true_figures(beats), abs=0.1)


@pytest.mark.parametrize("method", ["guided", "rolloff"])
@pytest.mark.parametrize("level", [0.1, 0.3, 1])
@pytest.mark.parametrize("hertz", [50, 60])
def test_mains_hum_does_not_time_the_beats(hertz, level, method):
    audio = heart_at(beats := steady_beats(0.004))
    audio += level * np.sin(2 * np.pi * hertz * np.arange(len(audio)) / 8000)
    summary = cardiosep.analyze(audio, 8000, method=method).summary
    for name, truth in zip(("sdnn_ms", "rmssd_ms"), true_figures(beats), strict=True):
        assert summary[name] is None or summary[name] == pytest.approx(truth, abs=5)

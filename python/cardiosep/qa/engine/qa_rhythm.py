"""Steady or uneven, in the summary and each second."""

import numpy as np
import pytest
from gnuradio import cardiosep
from gnuradio.cardiosep.results.digest import Digest
from pulses import RHYTHMS, beat_times, heart_at

STEADY = np.arange(0.3, 39.5, 0.8)


def share_of(beats):
    intervals = np.diff(beats)
    return np.mean(np.abs(intervals[1:] / intervals[:-1] - 1) > 0.15)


def summary_of(beats, bpm=None, **keys):
    digest = Digest()
    digest.take({"kind": "heart_rate", "time_s": 1, "bpm": bpm or 60 / np.diff(beats).mean()})
    for time_s in beats:
        digest.take({"kind": "beat", "time_s": time_s, "sound": "S1", "confidence": 1, **keys})
    return digest.summary(None, beats[-1], [])


def words_in(result):
    return [row["rhythm"] for row in result.tables["rhythm.csv"]]


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_uneven_pulses_and_their_share(rhythm):
    beats = beat_times(rhythm, 30)
    result = cardiosep.analyze(heart_at(beats), 8000)
    assert result.rhythm == "uneven"
    assert result.summary["uneven_share"] == pytest.approx(share_of(beats), abs=0.06)
    assert set(words_in(result)[20:]) == {"uneven"}


@pytest.mark.parametrize("bpm", [35, 72, 150, 200])
def test_a_pulse_that_follows_the_breath_a_little_is_steady(bpm):
    beats = 0.3 + np.cumsum(60 / bpm * (1 + 0.05 * np.sin(np.arange(bpm // 2) * 1.2)))
    result = cardiosep.analyze(heart_at(beats), 8000)
    assert (result.rhythm, result.summary["uneven_share"]) == ("steady", 0)
    assert set(words_in(result)) == {None, "steady"}
    assert len(words_in(result)) == len(result.rates)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("hidden_by", ["loss", "noise"])
def test_hidden_beats_make_no_pulse_uneven(hidden_by, seed):
    samples, rng = heart_at(STEADY), np.random.default_rng(seed)
    for beat in rng.choice(STEADY[1:-2], 9, replace=False):
        hidden = samples[round(8000 * (beat - 0.1)) :][: rng.choice([1600, 2400, 4800])]
        hidden[:] = np.nan if hidden_by == "loss" else hidden + rng.normal(0, 4, len(hidden))
    result = cardiosep.analyze(samples, 8000)
    assert result.rhythm == "steady"
    assert "uneven" not in words_in(result)


def test_each_second_follows_the_last_half_minute_and_stops_with_the_beats():
    uneven = heart_at(beat_times("fibrillation", 40))
    quiet = np.random.default_rng(0).normal(0, 0.01, 12 * 8000)
    words = words_in(cardiosep.analyze(np.r_[heart_at(STEADY), uneven, quiet], 8000))
    assert (words[4], words[38], words[75], words[-4]) == (None, "steady", "uneven", None)


@pytest.mark.parametrize(
    ("intervals", "keys", "said"),
    [
        ([0.8] * 40 + [0.5, 1.1], {}, "steady"),
        ([0.8, 0.9] * 20, {}, "steady"),
        ([0.8, 0.95] * 20, {}, "uneven"),
        ([0.8, 0.95] * 3, {}, "too few clear beats"),
        ([0.8, 0.95] * 20, {"confidence": 0.5}, "too few clear beats"),
        ([0.8, 0.95] * 20, {"gap_s": 0.3}, "too few clear beats"),
        ([0.8, 0.95] * 20, {"bpm": 100}, "too few clear beats"),
        ([0.3, 0.4] * 20, {}, "the rate could be half or double"),
        (([0.8] * 8 + [1]) * 5, {"correlation": 0.9}, "uneven"),
        (([0.8] * 8 + [1]) * 5, {"correlation": 0.3}, "the beats cannot be timed finely enough"),
    ],
)
def test_the_arithmetic(intervals, keys, said):
    beats = np.cumsum([1, *intervals])
    summary = summary_of(beats, **keys)
    assert (summary["rhythm"] or summary["rhythm_reason"]) == said
    assert summary["uneven_share"] == (summary["rhythm"] and round(share_of(beats), 2))


@pytest.mark.parametrize(
    ("samples", "options", "reason"),
    [
        (np.zeros(80000), {}, "only zeros"),
        (heart_at(STEADY[:20]), {"max_bpm": 50}, "out of range"),
        (heart_at(STEADY[:20]), {"beats": "none"}, "no beats were marked"),
    ],
    ids=["zeros", "limits", "no beats"],
)
def test_the_reason_names_the_cause(samples, options, reason):
    assert cardiosep.analyze(samples, 8000, **options).summary["rhythm_reason"].startswith(reason)

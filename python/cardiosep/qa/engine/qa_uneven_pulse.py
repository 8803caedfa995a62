"""The whole chain on fibrillation and early beats."""

import numpy as np
import pytest
from gnuradio import cardiosep
from pulses import RHYTHMS, beat_times, heart_at, mean_rate


def errors_of(rhythm, rate):
    """Of each second's rate, as a share; NaN where there is none. Every beat must be found."""
    beats = beat_times(rhythm, 30, seed=rate)
    result = cardiosep.analyze(heart_at(beats, rate), rate)
    firsts = [beat.time_s for beat in result.beats if beat.sound == "S1"]
    assert firsts == pytest.approx(beats, abs=0.04)
    assert result.heart_rate_bpm == pytest.approx(60 / np.diff(beats).mean(), rel=0.05)
    rows = result.rates[9:]
    return np.abs(
        [(row.heart_rate_bpm or np.nan) / mean_rate(beats, row.time_s) - 1 for row in rows]
    )


@pytest.mark.parametrize("rate", [2000, 8000])
@pytest.mark.parametrize("rhythm", [name for name in RHYTHMS if name != "runs of early beats"])
def test_each_beat_is_found_and_each_second_is_right(rhythm, rate):
    assert np.all(errors_of(rhythm, rate) <= 0.05)


@pytest.mark.parametrize("rate", [2000, 8000])
def test_runs_of_early_beats_are_found_and_most_seconds_are_right(rate):
    errors = errors_of("runs of early beats", rate)
    assert np.mean(errors <= 0.05) >= 0.7
    assert np.mean(errors > 0.05) <= 0.15  # where a run has only just begun


@pytest.mark.parametrize(
    "intervals",
    [[0.85] * 10 + [3], [1, 1, 1, 3], [1.2, 1.2, 2.6], [0.85] * 5 + [2.1], [0.85] * 12 + [6]],
    ids=str,
)
def test_a_pause_counts_or_the_rate_is_withheld(intervals):
    beats = 0.3 + np.cumsum(np.r_[0, np.tile(intervals, 12)])
    beats = beats[beats < 50]
    result = cardiosep.analyze(heart_at(beats), 8000)
    for row in result.rates[9:]:
        assert row.heart_rate_bpm in (None, pytest.approx(mean_rate(beats, row.time_s), rel=0.1))
    is_right = result.heart_rate_bpm in (None, pytest.approx(60 / np.diff(beats).mean(), rel=0.05))
    assert is_right or "leaves out pauses" in result.summary["warnings"][-1]


@pytest.mark.parametrize("room", [0, 0.01])
@pytest.mark.parametrize("period_s", [0.45, 0.6, 0.8, 1.1])
def test_no_beat_is_made_up_after_the_last(period_s, room):
    beats = np.arange(0.3, 12, period_s)
    away = np.random.default_rng(1).normal(0, room, 48000)
    result = cardiosep.analyze(np.r_[heart_at(beats)[:-2400], away], 8000)
    assert result.beats[-1].time_s < beats[-1] + 0.4

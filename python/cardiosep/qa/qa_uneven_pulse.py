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

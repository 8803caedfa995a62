"""Level, limiter and pitch, and the buffer before the sound card."""

import numpy as np
import pytest
from flowgraphs import run_block
from gnuradio import cardiosep
from gnuradio.cardiosep.live.playout import PIECE, Playout
from gnuradio.cardiosep.live.sound import LiveSound
from scipy import signal
from sounds_heard import assert_sounds_like_a_heart

HEART = cardiosep.simulate(12).heart


def heard(samples, shift_hz=0, **how):
    return run_block(cardiosep.earpiece(8000, shift_hz), samples, **how).outputs[0]


@pytest.mark.parametrize("gain", [0.003, 1, 30000])
def test_any_level_comes_out_audible(gain):
    assert_sounds_like_a_heart(heard(gain * HEART)[32000:], 8000, higher=False)


def test_a_knock_is_little_louder_than_a_beat_and_the_beats_come_back():
    knocked = HEART / 100
    knocked[40000:40400] += np.sin(np.arange(400) / 9)
    plain, found = heard(HEART / 100), heard(knocked)
    assert np.abs(found).max() < min(2 * np.abs(plain).max(), 1)
    assert found[-24000:].std() > 0.5 * plain[-24000:].std()


def test_a_higher_pitch_keeps_the_timing_however_the_stream_is_cut():
    raised = heard(HEART, 250)
    assert_sounds_like_a_heart(raised, 8000, higher=True)
    assert np.corrcoef(np.abs(signal.hilbert([raised, heard(HEART)])))[0, 1] > 0.9
    np.testing.assert_array_equal(heard(HEART, 250, most_items=37), raised)


@pytest.mark.parametrize("drift", [-1e-3, 0, 1e-3])
def test_an_hour_of_clock_drift_adds_no_delay(drift):
    playout, given, delays, silent = Playout(), 0, [], 0
    for tick in range(360_000):
        while given * 2 < tick * (1 + drift):
            playout.add(np.ones(2 * PIECE, np.float32))
            given += 1
        silent += playout.take() is None
        delays.append(playout.delay_s)
    assert max(delays) < 0.12
    assert silent < 0.002 * len(delays)


def test_a_listener_that_is_behind_skips_to_the_latest():
    sound = LiveSound()
    sound.start(8000, ["heart", "lung"])
    _, position = sound.since(-1, "mixture", 0)
    sound.add({"heart": HEART, "lung": HEART})
    samples, end = sound.since(position, "mixture", 0)
    assert 0 < len(samples) < 8000 < end
    assert not len(sound.since(end, "mixture", 0)[0])

"""Noise as a third part."""

import numpy as np
import pytest
import soundfile
from chest import RATE, crackles, voice, wheezes
from commands import cardiosep as command
from flowgraphs import si_sdr
from gnuradio import cardiosep
from scipy import signal

PATIENT = cardiosep.simulate(12, lung_level=1, noise=0)
VOICE = voice(12) * PATIENT.lung.std()


def test_a_voice_leaves_the_lung_sound_and_the_heart_is_as_it_was():
    two, three = (
        cardiosep.analyze(PATIENT.mixture + VOICE, RATE, noise=noise) for noise in (False, True)
    )
    assert two.noise is None
    np.testing.assert_allclose(
        three.heart + three.lung + three.noise, PATIENT.mixture + VOICE, atol=1e-6
    )
    np.testing.assert_array_equal(three.heart, two.heart)
    assert si_sdr(three.lung, PATIENT.lung) > si_sdr(two.lung, PATIENT.lung) + 4


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("make", [wheezes, crackles])
def test_wheezes_and_crackles_stay_in_the_lung_sound(make, seed):
    lungs = make(12, seed)
    band = signal.butter(4, (150, 800), "band", fs=RATE, output="sos")
    kept, whole = (
        signal.sosfilt(band, each).var()
        for each in (cardiosep.analyze(lungs, RATE, noise=True).lung, lungs)
    )
    assert kept > 0.85 * whole


def test_the_flag_writes_the_third_file_and_the_report_shows_it(tmp_path):
    soundfile.write(tmp_path / "a.wav", PATIENT.mixture + VOICE, 11025, "FLOAT")
    words = ["analyze", tmp_path / "a.wav", "--out", tmp_path, "--report"]
    command(*words, "--noise")
    parts = [
        soundfile.read(tmp_path / "a" / f"{name}.wav")[0] for name in ("heart", "lung", "noise")
    ]
    np.testing.assert_allclose(sum(parts), PATIENT.mixture + VOICE, atol=1e-6)
    assert 'aria-label="noise"' in (tmp_path / "a/report.html").read_text()
    command(*words)
    assert not (tmp_path / "a/noise.wav").exists()
    assert (
        "cannot be separated" in command(*words, "--noise", "--method", "rolloff", status=2).stderr
    )

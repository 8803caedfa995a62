"""The whole chain, through the Python call."""

import json

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from flowgraphs import run_block, si_sdr
from gnuradio import cardiosep
from scipy import signal

METHODS = ["guided", "rolloff"]


def first_sounds(beats):
    return np.array([beat.time_s for beat in beats if beat.sound == "S1"])


def true_rate(patient):
    return 60 / np.diff(first_sounds(patient.beats)).mean()


@pytest.fixture(scope="module")
def patient():
    return cardiosep.simulate(14, heart_bpm=78)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", [1000, 4500, 8000, 44100, 192000])
def test_the_parts_are_aligned_and_sum_to_the_input(method, rate):
    patient = cardiosep.simulate(4.321, rate, lung_level=0.3, variability=0)
    result = cardiosep.analyze(patient.mixture, rate, method=method)
    np.testing.assert_allclose(result.heart + result.lung, patient.mixture, atol=1e-6)
    assert si_sdr(result.heart, patient.heart) > 10
    assert result.heart_rate_bpm == pytest.approx(72, rel=0.03)
    assert [row.time_s for row in result.rates] == [1, 2, 3, 4]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", [8000, 4000])
def test_buffer_sizes_do_not_matter(method, rate):
    mixture = cardiosep.simulate(6, rate).mixture
    whole, cut = (
        run_block(cardiosep.analyzer(rate, method=method), mixture, outputs=3, port="rate", **how)
        for how in ({}, {"most_items": 61})
    )
    for one, other in zip(whole.outputs, cut.outputs, strict=True):
        np.testing.assert_array_equal(one, other)
    assert whole.messages == cut.messages
    assert len(whole.messages) == 7


BAD_AUDIO = {
    "nothing": np.zeros(0),
    "one sample": np.ones(1),
    "under a frame": np.random.default_rng(0).normal(size=300),
    "silence": np.zeros(48000),
    "a constant": np.full(48000, 0.3),
    "NaN": np.full(48000, np.nan),
    "infinity": np.full(48000, np.inf),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", BAD_AUDIO)
def test_bad_audio_gives_no_rate_and_spoils_nothing_after_it(method, kind, patient):
    bad = BAD_AUDIO[kind]
    result = cardiosep.analyze(bad, 8000, method=method)
    assert result.heart_rate_bpm is None
    assert result.summary["heart_rate_reason"]
    assert not result.beats
    assert not any(row.heart_rate_bpm for row in result.rates)
    assert len(result.heart) == len(result.lung) == len(bad)

    later = cardiosep.analyze(np.concatenate([bad, patient.mixture]), 8000, method=method)
    alone = cardiosep.analyze(patient.mixture, 8000, method=method)
    assert np.isfinite(later.heart).all()
    assert later.rates[-1].heart_rate_bpm == pytest.approx(alone.rates[-1].heart_rate_bpm, rel=0.03)
    after, before = (si_sdr(r.heart[-24000:], patient.heart[-24000:]) for r in (later, alone))
    assert after > before - 1.5


@pytest.mark.parametrize("bpm", [30, 40, 60, 100, 160, 200, 240])
def test_rates_from_30_to_240_and_a_first_reading_within_5_s(bpm):
    patient = cardiosep.simulate(12, heart_bpm=bpm, variability=0.01, lung_level=0.5, seed=bpm)
    for row in cardiosep.analyze(patient.mixture, 8000).rates[4:]:
        assert row.heart_rate_bpm == pytest.approx(bpm, rel=0.04)


def test_nine_irregular_rhythms_in_ten_are_read_right():
    right = 0
    for seed in range(30):
        patient = cardiosep.simulate(10, heart_bpm=85, variability=0.22, lung_level=0.5, seed=seed)
        bpm = cardiosep.analyze(patient.mixture, 8000).heart_rate_bpm
        right += bpm == pytest.approx(true_rate(patient), rel=0.05)
    assert right >= 27


def filtered(samples, corner, kind):
    return signal.sosfilt(
        signal.butter(8 if kind == "low" else 2, corner, kind, fs=8000, output="sos"), samples
    )


def hum(samples, hertz):
    phase = 2 * np.pi * hertz * np.arange(len(samples)) / 8000
    return samples + 3 * samples.std() * (np.sin(phase) + 0.3 * np.sin(3 * phase))


SPOILERS = {
    "quiet": lambda x: x * 1e-6,
    "integers": lambda x: (x * 30000).astype(np.int16),
    "offset": lambda x: x + 10,
    "50 Hz": lambda x: hum(x, 50),
    "60 Hz": lambda x: hum(x, 60),
    "muffled": lambda x: filtered(x, 450, "low"),
    "thin": lambda x: filtered(x, 150, "high"),
    "clipped": lambda x: x.clip(-0.1, 0.1),
}


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_the_rate_holds_up(spoiler, patient):
    result = cardiosep.analyze(SPOILERS[spoiler](patient.mixture), 8000)
    assert result.heart_rate_bpm == pytest.approx(true_rate(patient), rel=0.02)


@pytest.mark.parametrize("room", [0, 0.001, 0.3])
def test_the_reading_goes_within_5_s_of_leaving_the_chest(room, patient):
    away = np.random.default_rng(0).normal(0, room, 10 * 8000)
    result = cardiosep.analyze(np.concatenate([patient.mixture, away]), 8000)
    assert result.rates[13].heart_rate_bpm
    assert not any(row.heart_rate_bpm for row in result.rates[18:])
    assert result.heart_rate_bpm == pytest.approx(true_rate(patient), rel=0.02)


def test_breath_and_noise_alone_give_no_rate():
    result = cardiosep.analyze(cardiosep.simulate(30, heart_bpm=0, noise=0.2).mixture, 8000)
    assert not any(row.heart_rate_bpm for row in result.rates)
    assert result.summary["heart_rate_reason"] == "no heartbeat heard"
    assert result.summary["sdnn_ms"] is None


def test_beats_and_their_figures_match_the_truth():
    patient = cardiosep.simulate(40, variability=0.06, murmur=0.4, lung_level=0.5)
    result = cardiosep.analyze(patient.mixture, 8000)
    assert [beat.sound for beat in result.beats] == [beat.sound for beat in patient.beats]
    found, truth = (np.array([beat.time_s for beat in x.beats]) for x in (result, patient))
    np.testing.assert_allclose(found, truth, atol=0.04)
    intervals, steps = np.diff(truth[::2]), np.diff(truth)
    assert result.summary["systole_s"] == pytest.approx(steps[::2].mean(), abs=0.025)
    assert result.summary["diastole_s"] == pytest.approx(steps[1::2].mean(), abs=0.025)
    assert result.summary["sdnn_ms"] == pytest.approx(1000 * intervals.std(ddof=1), rel=0.1)
    rmssd = 1000 * np.sqrt(np.mean(np.diff(intervals) ** 2))
    assert result.summary["rmssd_ms"] == pytest.approx(rmssd, rel=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_the_command_writes_what_the_call_returns(method, patient, tmp_path):
    soundfile.write(tmp_path / "a.wav", patient.mixture, 8000, "FLOAT")
    command("analyze", tmp_path / "a.wav", "--out", tmp_path / "out", "--method", method)
    result = cardiosep.analyze(patient.mixture, 8000, method=method)
    folder = tmp_path / "out" / "a"
    np.testing.assert_array_equal(soundfile.read(folder / "heart.wav")[0], result.heart)
    written = json.loads((folder / "summary.json").read_text())
    assert {key: written[key] for key in result.summary} == result.summary
    assert len((folder / "beats.csv").read_text().splitlines()) == len(result.beats) + 1


@pytest.mark.parametrize("samples", [np.zeros((100, 2)), np.zeros(9, complex), ["a"]])
def test_an_array_that_is_not_mono_audio_is_refused(samples):
    with pytest.raises(ValueError, match="one channel of real numbers"):
        cardiosep.analyze(samples, 8000)

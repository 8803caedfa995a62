import csv

import numpy as np
import pytest
import soundfile
from chest import lung_sound
from flowgraphs import run_block, tag
from gnuradio import cardiosep
from gnuradio.cardiosep.engine.settings import METHODS
from pulses import heart_at
from scipy import signal

RATE = 8000


def patient(seconds, breaths, **options):
    return cardiosep.simulate(seconds, breaths_per_min=breaths, **options).mixture


def readings(audio, min_confidence=0.3, method="learned", **options):
    block = cardiosep.breathing_estimator(min_confidence, method)
    return run_block(block, audio, outputs=0, port="rate", **options).messages


def rates(audio, **options):
    """One for each second, NaN for none, and last the mean."""
    return np.array([reading.get("bpm", np.nan) for reading in readings(audio, **options)])


def noise(seconds, seed=1):
    return np.random.default_rng(seed).normal(size=seconds * RATE)


@pytest.mark.parametrize("breaths", [6, 7.5, 11, 15, 23, 31, 44, 57, 69, 80])
def test_finds_every_rate(breaths):
    analysis = cardiosep.analyze(patient(60, breaths, heart_bpm=95), RATE, beats="none")
    found = [row.breathing_rate_bpm for row in analysis.rates[40:]] + [analysis.breathing_rate_bpm]
    assert found == pytest.approx([breaths] * 21, rel=0.04)


@pytest.mark.parametrize("breaths", [6, 12, 23, 31])
@pytest.mark.parametrize("heart", [60, 72, 135])
def test_finds_the_rate_with_the_whole_heart_left_in(breaths, heart):
    assert rates(patient(60, breaths, heart_bpm=heart))[40:] == pytest.approx(breaths, rel=0.04)


@pytest.mark.parametrize("breaths", [8, 19, 42])
def test_phases_of_equal_length_and_loudness_are_one_breath(breaths):
    flow = np.sin(2 * np.pi * breaths / 60 * np.arange(60 * RATE) / RATE)
    sounds = [
        signal.sosfilt(signal.butter(2, band, "band", fs=RATE, output="sos"), noise(60))
        for band in ((200, 700), (150, 650))
    ]
    audio = np.abs(flow) * np.where(flow > 0, *sounds) + 0.01 * noise(60, seed=2)
    assert rates(audio)[-1] == pytest.approx(breaths, rel=0.04)


def test_follows_a_change_and_gives_the_mean():
    found = rates(np.concatenate([patient(120, 12), patient(120, 30)]))
    assert found[30:120] == pytest.approx(12, abs=0.5)
    assert found[150:240] == pytest.approx(30, abs=1)
    assert found[-1] == pytest.approx(21, abs=1.5)


@pytest.mark.parametrize("heart", [40, 48, 56, 64, 72, 80, 120, 160])
@pytest.mark.parametrize("murmur", [0, 0.7])
def test_a_heart_is_not_breathing(heart, murmur):
    audio = patient(60, 0, heart_bpm=heart, murmur=murmur)
    assert np.isnan(rates(audio)[-1])
    for method in ("guided", "rolloff"):
        analysis = cardiosep.analyze(audio[: 30 * RATE], RATE, method=method, beats="none")
        assert analysis.breathing_rate_bpm is None


def leak_of(heart, lag_s, seed):
    """What a separator leaves of a murmur: a faint rush that swells with each beat."""
    firsts = np.array([beat.time_s for beat in heart.beats if beat.sound == "S1"])
    phase = np.interp(np.arange(len(heart.heart)) / RATE - lag_s, firsts, np.arange(len(firsts)))
    band = signal.butter(2, (150, 600), "band", fs=RATE, output="sos")
    rush = signal.sosfilt(band, np.random.default_rng(seed).normal(size=len(phase)))
    return 0.03 * heart.heart.std() * rush * (0.2 + np.sin(np.pi * phase) ** 2)


@pytest.mark.parametrize("method", ["learned", "envelope"])
@pytest.mark.parametrize("heart", [32, 48, 58, 67, 80, 110, 140])
@pytest.mark.parametrize(("lag_s", "gain"), [(0, 1), (0.3, 10)])
def test_what_leaks_from_the_heart_is_never_the_breathing_rate(method, heart, lag_s, gain):
    truth = cardiosep.simulate(40, heart_bpm=heart, breaths_per_min=0, seed=heart)
    block, leak = cardiosep.breathing_estimator(0.3, method), gain * leak_of(truth, lag_s, heart)
    for reading in run_block(block, leak, truth.heart, outputs=0, port="rate").messages:
        for pulse in (heart, heart / 2):
            assert reading.get("bpm", 0) != pytest.approx(pulse, rel=0.05)


@pytest.mark.parametrize("method", ["learned", "envelope"])
@pytest.mark.parametrize("pattern", [(0.5, 1.1), (0.7, 0.9), (0.6, 1.4), (0.8, 0.5, 1.1)], ids=str)
def test_a_pattern_of_early_beats_is_not_the_breathing_rate(pattern, method):
    heart = heart_at(np.cumsum(np.tile(pattern, 20)))
    swell = np.sin(np.pi * np.arange(len(heart)) / RATE / sum(pattern)) ** 2
    leak = 0.003 * (0.2 + swell) * np.random.default_rng(1).normal(size=len(heart))
    block = cardiosep.breathing_estimator(0.3, method)
    for reading in run_block(block, leak, heart, outputs=0, port="rate").messages:
        assert reading.get("bpm", 0) != pytest.approx(60 / sum(pattern), rel=0.05)


def test_the_reason_names_the_pulse():
    truth = cardiosep.simulate(40, heart_bpm=60, breaths_per_min=0)
    block = cardiosep.breathing_estimator(method="envelope")
    run = run_block(block, leak_of(truth, 0, 1), truth.heart, outputs=0, port="rate")
    assert run.messages[-1]["reason"] == "it cannot be told from the pulse"


@pytest.mark.parametrize("lung_level", [0.2, 1])
@pytest.mark.parametrize(
    ("heart", "breaths"),
    [(80, 20), (75, 25), (100, 50), (120, 60), (140, 73), (150, 50), (160, 40)],
)
def test_breaths_in_step_with_the_pulse_are_counted(heart, breaths, lung_level):
    audio = patient(
        40, breaths, heart_bpm=heart, variability=0.01, lung_level=lung_level, noise=0.01
    )
    assert cardiosep.analyze(audio, RATE).breathing_rate_bpm == pytest.approx(breaths, rel=0.04)


@pytest.mark.parametrize("beats_a_breath", [2, 3, 4])
def test_an_infant_whose_pulse_is_a_multiple_of_its_breathing(beats_a_breath):
    breaths = 144 / beats_a_breath
    truth = cardiosep.simulate(40, heart_bpm=144, variability=0.01, breaths_per_min=breaths)
    block, lung = cardiosep.breathing_estimator(), truth.mixture - truth.heart
    final = run_block(block, lung, truth.heart, outputs=0, port="rate").messages[-1]
    assert final["bpm"] == pytest.approx(breaths, rel=0.04)


@pytest.mark.parametrize("breaths", [10, 18, 50])
def test_the_reading_goes_soon_after_the_breath_is_held(breaths):
    audio = np.concatenate([patient(60, breaths), patient(70, 0, seed=2)])
    rows = cardiosep.analyze(audio, RATE, beats="none").rates
    found = np.array([row.breathing_rate_bpm for row in rows], float)
    assert found[59] == pytest.approx(breaths, rel=0.04)
    assert np.isnan(found[68:130]).all()


@pytest.mark.parametrize(
    "make",
    [
        np.zeros_like,
        np.ones_like,
        lambda t: t * np.nan,
        lambda t: noise(40) * 1e30,
        lambda t: noise(40),
        lambda t: np.sin(2 * np.pi * 60.1 * t),
    ],
    ids=["silence", "constant", "nan", "huge", "noise", "hum"],
)
def test_no_rate_without_breathing_and_no_harm_after(make):
    found = rates(np.concatenate([make(np.arange(40 * RATE) / RATE), patient(50, 20)]))
    assert np.isnan(found[:40]).all()
    assert found[75:] == pytest.approx(20, abs=0.5)


@pytest.mark.parametrize("length", [1, 7999, 8000, 20_001])
def test_a_message_each_whole_second_and_a_final_one(length):
    messages = readings(noise(3)[:length])
    expected = [(second + 1, False) for second in range(length // RATE)] + [(length / RATE, True)]
    assert [(m["time_s"], m["final"]) for m in messages] == expected
    assert {(m["kind"], m["reason"]) for m in messages} == {("breathing_rate", "too short")}


def test_the_stream_output_repeats_the_messages():
    run = run_block(cardiosep.breathing_estimator(), patient(30, 20), port="rate")
    assert run.outputs[0] == pytest.approx(
        np.repeat([m.get("bpm", 0) for m in run.messages[:-1]], 16)
    )
    assert run.outputs[0][-1] == pytest.approx(20, abs=0.5)


def test_gain_and_cutting_do_not_matter():
    audio = patient(40, 17)
    assert readings(audio, most_items=333) == readings(audio)
    for gain in (2.0**-20, 2.0**20):
        assert rates(gain * audio) == pytest.approx(rates(audio), rel=0.011, nan_ok=True)


def test_rhythmic_loss_is_not_breathing():
    audio, starts = noise(60), range(RATE, 59 * RATE, 4 * RATE)
    for start in starts:
        audio[start : start + RATE] = 0
    assert np.isnan(rates(audio)[-1])
    assert np.isnan(rates(audio, tags=[tag(start, "lost", RATE) for start in starts])).all()


@pytest.mark.parametrize("breaths", [12, 20, 40])
def test_the_published_estimator_counts_the_peaks_from_300_to_450_hz(breaths):
    def swelling(hertz, per_minute):
        time = np.arange(60 * RATE) / RATE
        return np.sin(2 * np.pi * hertz * time) * (1.1 + np.sin(2 * np.pi * per_minute / 60 * time))

    audio = swelling(375, breaths) + 3 * swelling(150, 27) + 3 * swelling(800, 9)
    assert rates(audio, method="envelope")[-1] == pytest.approx(breaths, rel=0.04)


@pytest.mark.parametrize("seed", range(4))
def test_twenty_seconds_of_uneven_breaths(seed):
    lengths = np.random.default_rng(seed).uniform(2.4, 3.4, 7)
    flow = np.concatenate(
        [np.sin(np.linspace(0, 2.5 * np.pi, round(each * RATE)).clip(0, np.pi)) for each in lengths]
    )
    audio = lung_sound(len(flow) / RATE, (150, 600), seed) / (
        0.2 + np.sin(np.pi * np.arange(len(flow)) / RATE / 1.5) ** 2
    )
    assert rates(audio * (flow + 0.1))[-1] == pytest.approx(60 / lengths.mean(), abs=2)


def test_lost_packets_are_bridged_and_an_outage_is_reported():
    audio = patient(70, 14)
    packets = np.flatnonzero(np.random.default_rng(1).random(60 * 50) < 0.1)
    gaps = [(160 * int(packet), 160) for packet in packets] + [(60 * RATE, 10 * RATE)]
    for start, count in gaps:
        audio[start : start + count] = 0
    messages = readings(audio, tags=[tag(start, "lost", count) for start, count in gaps])
    assert [m["bpm"] for m in messages[30:60]] == pytest.approx([14] * 30, abs=0.5)
    assert {m["reason"] for m in messages[62:70]} == {"signal lost"}


def test_min_confidence():
    audio = patient(40, 15, noise=1)
    assert "bpm" in readings(audio)[-1]
    assert "reason" in readings(audio, min_confidence=1)[-1]
    for wrong in (-0.1, 1.1, np.nan):
        with pytest.raises(ValueError, match="min_confidence must be from 0 to 1"):
            cardiosep.breathing_estimator(wrong)


@pytest.mark.parametrize("method", [method for method in METHODS if method != "cofactor"])
def test_every_method_gives_the_rate(method):
    analysis = cardiosep.analyze(patient(24, 22), RATE, method=method, beats="none")
    assert analysis.breathing_rate_bpm == pytest.approx(22, abs=1)
    assert analysis.rates[-1].breathing_rate_bpm == pytest.approx(22, abs=1)


def test_recorded_breathing(corpus):
    with (corpus / "index.csv").open() as index:
        rows = [row for row in csv.DictReader(index) if row["set"] == "breathing"][::6]
    errors = []
    for row in rows:
        audio, rate = soundfile.read(corpus / "breathing" / f"{row['name']}.flac")
        said = cardiosep.analyze(audio, rate, beats="none").breathing_rate_bpm or np.nan
        errors.append(abs(said - float(row["breaths_per_min"])))
    assert np.mean(np.array(errors) <= 1) >= 0.9

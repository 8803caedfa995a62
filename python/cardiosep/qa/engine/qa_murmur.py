"""What the engine says of murmurs, and that it says nothing unless it is asked."""

import numpy as np
import pytest
from gnuradio import cardiosep
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.results.digest import Digest
from murmurs import BEATS, with_murmur
from pulses import beat_times, heart_at

PLAIN = {"gain": 0}


def described(samples, rate=8000, **options):
    return cardiosep.analyze(samples, rate, describe=True, **options)


def murmur_events(samples, cuts=(), **options):
    engine, pieces = (
        Engine(8000, cardiosep.Settings(describe=True, **options)),
        np.split(samples, cuts),
    )
    outputs = [engine.process(piece, piece is pieces[-1]) for piece in pieces]
    return [each for output in outputs for each in output.events if each["kind"] == "murmur"]


@pytest.mark.parametrize("rate", [2000, 8000, 44100])
@pytest.mark.parametrize(
    ("phases", "hertz", "timing"),
    [
        ((0.2, 0.85), 250, "systolic"),
        ((0.45, 0.9), 400, "systolic"),
        ((1.15, 1.65), 350, "diastolic"),
        ((1.35, 1.85), 130, "diastolic"),
    ],
)
def test_its_timing_place_and_pitch(phases, hertz, timing, rate):
    summary = described(with_murmur(phases=phases, hertz=hertz, rate=rate), rate).summary
    assert (summary["murmur"], summary["murmur_timing"]) == ("heard", timing)
    assert summary["murmur_pitch_hz"] == pytest.approx(hertz, rel=0.15)
    phase, other = ("systole", "diastole")[:: 1 if timing == "systolic" else -1]
    found = summary[f"murmur_{phase}_start"], summary[f"murmur_{phase}_end"]
    assert found == pytest.approx(np.mod(phases, 1), abs=0.2)
    assert summary[f"murmur_{other}_start"] is None


def test_its_loudness_follows_the_murmur_and_not_the_gain():
    soft, loud, amplified = (
        described(scale * with_murmur(gain=gain)).summary["murmur_loudness_db"]
        for gain, scale in ((0.1, 1), (0.4, 1), (0.4, 1e-5))
    )
    assert loud - soft == pytest.approx(12, abs=1.5)
    assert amplified == pytest.approx(loud, abs=0.15)
    assert -5 < loud < 5  # the heart sounds' own level is about 0.45


@pytest.mark.parametrize("bpm", [45, 72, 130])
@pytest.mark.parametrize(
    ("patient", "timing"),
    [
        ({}, None),
        ({"noise": 0, "lung_level": 0}, None),
        ({"lung_level": 2}, None),
        ({"s3": 0.8}, None),
        ({"s4": 0.8}, None),
        ({"irregularity": 0.7}, None),
        ({"murmur": 0.7}, "systolic"),
        ({"murmur": 0.7, "irregularity": 0.5}, "systolic"),
        ({"diastolic_murmur": 0.7}, "diastolic"),
        ({"murmur": 0.7, "diastolic_murmur": 0.7}, "both"),
    ],
    ids=str,
)
def test_simulated_patients(patient, timing, bpm):
    result = described(cardiosep.simulate(20, heart_bpm=bpm, **patient).mixture)
    assert result.murmur == ("heard" if timing else "not heard")
    assert result.summary["murmur_timing"] == timing


@pytest.mark.parametrize(
    ("samples", "rate", "reason"),
    [
        (np.zeros(0), 8000, "too short"),
        (with_murmur()[:16000], 8000, "too short"),
        (np.zeros(80000), 8000, "only zeros"),
        (np.full(80000, np.nan), 8000, "signal lost"),
        (np.random.default_rng(0).normal(size=160000), 8000, "no heartbeat heard"),
        (cardiosep.simulate(20, heart_bpm=0).mixture, 8000, "no heartbeat heard"),
        (heart_at(BEATS, 500), 500, "the sample rate is too low"),
    ],
    ids=["empty", "2 s", "zeros", "NaN", "hiss", "breath", "500 Hz"],
)
def test_what_cannot_be_judged_has_a_reason_and_no_figure(samples, rate, reason):
    result = described(samples, rate)
    summary = {key: value for key, value in result.summary.items() if key.startswith("murmur")}
    assert summary.pop("murmur_reason").startswith(reason)
    assert "harmless" in summary.pop("murmur_notice")
    assert set(summary.values()) == {None}
    assert not any(row["murmur"] for row in result.tables["murmur.csv"])
    assert "murmur not judged" in repr(result)


def test_noise_that_would_hide_a_murmur_is_no_evidence_against_one():
    result = described(with_murmur(gain=0.05, noise=1.6))
    assert (result.murmur, result.summary["murmur_reason"]) == (None, "too noisy")


@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("level", [0.3, 0.5, 1, 3])
def test_mains_buzz_is_no_murmur(mains_hz, level):
    samples = cardiosep.simulate(20).mixture
    phase = 2 * np.pi * mains_hz * np.arange(len(samples)) / 8000
    buzz = np.sin(phase) + 0.5 * np.sin(3 * phase) + 0.3 * np.sin(5 * phase)
    assert described(samples + level * samples.max() * buzz).murmur != "heard"


@pytest.mark.parametrize(
    ("bpm", "breaths"),
    [(72, 36), (72, 35), (72, 38), (40, 20), (120, 60), (72, 24)]
    + [(bpm, round(bpm / beats, 1)) for bpm in (28, 33, 40, 46) for beats in (1.87, 2, 2.13)],
)
def test_breaths_in_step_with_the_pulse_are_no_murmur(bpm, breaths):
    result = described(cardiosep.simulate(30, heart_bpm=bpm, breaths_per_min=breaths).mixture)
    assert result.murmur != "heard"


@pytest.mark.parametrize("start_s", [0, 1, 2, 3])
@pytest.mark.parametrize("bpm", [55, 72, 100])
def test_one_breath_over_the_first_beats_is_no_murmur(bpm, start_s):
    samples = cardiosep.simulate(12, heart_bpm=bpm).mixture[8000 * start_s :]
    assert "heard" not in [each.get("murmur") for each in murmur_events(samples)]


@pytest.mark.parametrize(
    ("parts", "said", "warning"),
    [
        ([PLAIN] * 3 + [{"beats": BEATS[:18]}] + [PLAIN] * 3, "not heard", "For a while"),
        ([{}, {}, {"phases": (1.2, 1.7)}], "heard", "at times in diastole"),
    ],
)
def test_a_summary_that_hides_some_readings_says_so(parts, said, warning):
    summary = described(np.concatenate([with_murmur(**each) for each in parts])).summary
    assert summary["murmur"] == said
    assert warning in summary["warnings"][-1]


def test_nothing_else_changes_with_it_and_nothing_shows_without_it(tmp_path):
    samples = with_murmur()
    plain, asked = cardiosep.analyze(samples, 8000), described(samples)
    own = ("murmur", "added_sounds", "wheeze", "crackles")
    assert plain.summary == {k: v for k, v in asked.summary.items() if not k.startswith(own)}
    files = [
        {path.name: path.read_bytes() for path in each.save(tmp_path / name).iterdir()}
        for name, each in (("plain", plain), ("asked", asked))
    ]
    assert {name for name in files[1] if files[0].get(name) != files[1][name]} == {
        "murmur.csv",
        "lung_sounds.csv",
        "added_sounds.csv",
        "summary.json",
    }
    assert "murmur" not in repr(plain) + str(plain.tables) + plain._repr_html_().split("<img")[0]
    with pytest.raises(AttributeError, match="describe=True"):
        _ = plain.murmur


@pytest.mark.parametrize(
    "options",
    [
        {"noise": True},
        {"beats": "none"},
        {"method": "rolloff", "beats": "none"},
        {"method": "swt-pca"},
    ],
    ids=str,
)
def test_the_method_and_the_cuts_make_no_difference(options):
    samples = with_murmur(BEATS[:12])
    cuts = np.sort(np.random.default_rng(0).integers(len(samples), size=40))
    assert murmur_events(samples, cuts, **options) == murmur_events(samples)


def test_each_second_follows_the_last_twelve():
    samples = np.r_[with_murmur(**PLAIN), with_murmur(), with_murmur(**PLAIN)]
    said = {each["time_s"]: each.get("murmur") for each in murmur_events(samples)}
    assert list(said)[:-1] == list(range(1, len(samples) // 8000 + 1))
    assert {said[t] for t in (*range(6, 20), *range(52, 59))} == {"not heard"}
    assert {said[t] for t in range(32, 40)} == {"heard"}


def test_a_murmur_at_one_of_several_spots_is_not_averaged_away():
    plain = with_murmur(**PLAIN)
    summary = described(
        np.r_[plain, plain, with_murmur(), with_murmur(), np.tile(plain, 5)]
    ).summary
    assert summary["murmur"] == "heard"
    assert "only part" in summary["warnings"][-1]


@pytest.mark.parametrize("gain", [0, 0.15])
@pytest.mark.parametrize("seed", range(3))
def test_lost_packets_neither_make_nor_hide_one(gain, seed):
    samples = with_murmur(gain=gain)
    samples[
        (np.random.default_rng(seed).random(len(samples) // 160 + 1) < 0.08).repeat(160)[
            : len(samples)
        ]
    ] = np.nan
    assert described(samples).murmur == ("heard" if gain else "not heard")


def test_no_reading_rests_on_the_patient_before_a_break():
    first, second = with_murmur(), heart_at(beat_times("fibrillation", 20), pitch_hz=80)
    engine, digest = Engine(8000, cardiosep.Settings(describe=True)), Digest()
    engine.note_break(len(first), 0)
    digest.note_break(len(first) / 8000, len(first) / 8000)
    events = engine.process(np.r_[first, second], True).events
    for event in events:
        digest.take(event)
    later = [each for each in events if each["time_s"] > len(first) / 8000]
    assert {each.get("murmur") for each in later} == {None, "not heard"}
    assert {each.get("rhythm") for each in later} == {None, "uneven"}
    summary = digest.summary(None, (len(first) + len(second)) / 8000, [])
    said = [(each["murmur"], each["rhythm"]) for each in summary["stretches"]]
    assert said == [("heard", "steady"), ("not heard", "uneven")]
    assert summary["murmur_reason"] == summary["rhythm_reason"] == "the stretches differ"
    assert summary["murmur_timing"] is summary["uneven_share"] is None
    assert "harmless" in summary["murmur_notice"]

"""What the engine says of wheezes and crackles, and that it says nothing unless it is asked."""

from pathlib import Path

import numpy as np
import pytest
from breaths import CRACKLES, WHEEZES, assert_marks, breathing
from format_1 import format_1_weights
from gnuradio import cardiosep
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.native import kernels
from murmurs import with_murmur

KINDS = ("lung_sound", "added_sounds")
HISS = np.random.default_rng(0).normal(size=80000)


def described(samples, rate=8000, **options):
    return cardiosep.analyze(samples, rate, describe=True, **options)


def new_engine(**options):
    return Engine(8000, cardiosep.Settings(describe=True, **options))


def messages_of(samples, cuts=(), engine=None):
    engine, pieces = engine or new_engine(), np.split(samples, cuts)
    outputs = [engine.process(piece, piece is pieces[-1]) for piece in pieces]
    return [each for output in outputs for each in output.events if each["kind"] in KINDS]


def test_the_network_is_pytorch_s():
    features = np.sin(np.arange(200 * 456) ** 2 * 0.37)
    expected = np.loadtxt(Path(__file__).with_name("lung_reference.txt"))
    np.testing.assert_allclose(kernels.lung_logits(features), expected, atol=2e-3)


@pytest.mark.parametrize("rate", [2000, 4000, 44100])
@pytest.mark.parametrize("hertz", [140, 400, 750])
def test_a_wheeze_s_place_and_pitch(hertz, rate):
    result = described(breathing(wheeze=1, hertz=hertz, rate=rate), rate)
    assert_marks(result.lung_sounds, "wheeze", WHEEZES)
    assert [each.pitch_hz for each in result.lung_sounds] == pytest.approx([hertz] * 6, rel=0.03)
    assert all(0.5 < each.confidence <= 1 for each in result.lung_sounds)
    assert (result.summary["added_sounds"], result.summary["crackles_share"]) == ("wheeze", 0)


@pytest.mark.parametrize("rate", [2000, 8000, 44100])
def test_the_place_of_crackles(rate):
    result = described(breathing(crackles=1, rate=rate), rate)
    assert_marks(result.lung_sounds, "crackles", CRACKLES, slack_s=0.35)
    assert {each.pitch_hz for each in result.lung_sounds} == {None}
    assert (result.summary["added_sounds"], result.summary["wheeze_share"]) == ("crackles", 0)


@pytest.mark.parametrize("seconds", [3.95, 8.47, 18])
def test_the_shares_are_those_of_the_events_even_if_the_end_cuts_one(seconds):
    result = described(breathing(1, 1)[12000:][: round(8000 * seconds)])
    duration_s = result.summary["duration_s"]
    assert result.lung_sounds and max(each.end_s for each in result.lung_sounds) <= duration_s
    for sound in ("wheeze", "crackles"):
        marked_s = sum(
            each.end_s - each.start_s for each in result.lung_sounds if each.sound == sound
        )
        assert result.summary[f"{sound}_share"] * duration_s == pytest.approx(marked_s, abs=0.04)
    assert len(result.tables["added_sounds.csv"]) == len(result.rates)


@pytest.mark.parametrize("breaths", [10, 18, 40])
@pytest.mark.parametrize(
    ("patient", "word"),
    [
        ({}, "not heard"),
        ({"murmur": 0.8}, "not heard"),
        ({"s3": 0.8, "heart_bpm": 150}, "not heard"),
        ({"wheeze": 0.3}, "wheeze"),
        ({"wheeze": 0.6, "wheeze_hz": 1200}, "wheeze"),
        ({"crackles": 0.5}, "crackles"),
        ({"wheeze": 1, "crackles": 1, "wheeze_hz": 120, "murmur": 0.5}, "both"),
    ],
)
def test_simulated_patients(patient, word, breaths):
    result = described(cardiosep.simulate(20, breaths_per_min=breaths, **patient).mixture)
    assert result.summary["added_sounds"] == word
    for event in result.lung_sounds:
        phase = (event.start_s + event.end_s) / 2 * breaths / 60 % 1
        low, high = (0.48, 0.78) if event.sound == "wheeze" else (0.15, 0.37)
        assert low < phase < high
        if event.pitch_hz:
            assert event.pitch_hz == pytest.approx(patient.get("wheeze_hz", 400), rel=0.05)


def test_plain_breathing_is_seldom_marked():
    rng, words = np.random.default_rng(7), []
    for seed in range(30):
        patient = {
            "breaths_per_min": rng.uniform(8, 40),
            "heart_bpm": rng.uniform(50, 150),
            "murmur": seed % 2 * rng.random(),
            "noise": rng.uniform(0, 0.4),
        }
        words.append(
            described(cardiosep.simulate(20, seed=seed, **patient).mixture).summary["added_sounds"]
        )
    assert words.count("not heard") >= 28, words


@pytest.mark.parametrize("name", ["wheeze", "crackles"])
def test_the_simulated_sounds_are_in_the_lung_alone_and_only_while_it_breathes(name):
    plain, added = (cardiosep.simulate(8, **{name: level}) for level in (0, 1))
    np.testing.assert_array_equal(plain.heart, added.heart)
    np.testing.assert_allclose(added.mixture - plain.mixture, added.lung - plain.lung, atol=1e-6)
    assert 0.1 < np.mean(added.lung != plain.lung) < 0.31
    assert not cardiosep.simulate(8, breaths_per_min=0, **{name: 1}).lung.any()


@pytest.mark.parametrize(
    ("samples", "rate", "reason"),
    [
        (with_murmur(), 8000, "no breathing heard"),
        (HISS, 8000, "no breathing heard"),
        (np.sin(np.arange(80000) * 0.3) + 0.01 * HISS, 8000, "no breathing heard"),
        (
            np.sin(np.arange(80000) * 0.3) * (np.arange(80000) % 8000 < 2000) + 0.01 * HISS,
            8000,
            "no breathing heard",
        ),
        (np.zeros(40000), 8000, "only zeros"),
        (breathing()[:8000], 8000, "too short"),
        (breathing(1, 1, rate=1600), 1600, "the sample rate is too low"),
    ],
    ids=["heart", "hiss", "tone", "beeps", "zeros", "short", "low rate"],
)
def test_what_cannot_be_judged_has_a_reason_and_no_figure(samples, rate, reason):
    result = described(samples, rate)
    assert result.summary["added_sounds_reason"].startswith(reason)
    assert {result.summary[key] for key in ("added_sounds", "wheeze_share", "crackles_share")} == {
        None
    }
    assert result.lung_sounds == []


def test_the_files_come_with_describe_even_if_there_is_no_event(tmp_path):
    described(breathing()).save(tmp_path / "asked")
    assert (
        tmp_path / "asked/lung_sounds.csv"
    ).read_text() == "start_s,end_s,sound,confidence,pitch_hz\n"
    plain = cardiosep.analyze(breathing(1, 1), 8000)
    plain.save(tmp_path / "plain")
    assert not [*tmp_path.glob("plain/*_sounds.csv")] and "wheeze_share" not in plain.summary
    with pytest.raises(AttributeError, match="describe=True"):
        _ = plain.lung_sounds


@pytest.mark.parametrize(
    "options", [{}, {"noise": True}, {"method": "rolloff", "beats": "none"}, {"method": "swt-pca"}]
)
def test_the_method_and_the_cuts_make_no_difference(options):
    samples = breathing(1, 1)[:96000]
    cuts = np.sort(np.random.default_rng(1).integers(len(samples), size=40))
    assert messages_of(samples, cuts, new_engine(**options)) == messages_of(samples)


@pytest.mark.parametrize("gain", [1e-6, -1e6])
def test_nor_does_the_gain(gain):
    usual, scaled = (described(each * breathing(1, 1)).lung_sounds for each in (1, gain))
    assert [each[:3] for each in scaled] == [each[:3] for each in usual]


def test_a_guide_with_no_noise_mask_will_do(tmp_path):
    (weights := tmp_path / "old.weights").write_bytes(format_1_weights())
    assert messages_of(breathing(), engine=new_engine(weights=weights))[-1]["final"]


@pytest.mark.parametrize("method", ["guided", "rolloff"])
def test_no_message_is_two_seconds_late(method):
    engine, late_s = new_engine(method=method), []
    for index, piece in enumerate(breathing(1, 1).reshape(-1, 160), 1):
        events = engine.process(piece, False).events
        late_s += [index / 50 - each["time_s"] for each in events if each["kind"] in KINDS]
    assert len(late_s) > 25 and max(late_s) < 1.6  # which leaves 0.4 s for the network's buffers


@pytest.mark.parametrize("is_announced", [True, False])
@pytest.mark.parametrize("wheeze", [0, 1])
def test_lost_packets_make_no_crackles_and_hide_no_wheeze(wheeze, is_announced):
    samples, engine = breathing(wheeze), new_engine()
    for first in 160 * np.flatnonzero(np.random.default_rng(2).random(1000) < 0.05):
        samples[first : first + 160] = 0
        if is_announced:
            engine.note_lost(first, 160)
    messages = messages_of(samples, engine=engine)
    assert {each["sound"] for each in messages if "sound" in each} == (
        {"wheeze"} if wheeze else set()
    )
    assert {each.get("added_sounds") for each in messages[-8:] if "final" in each} == {
        "wheeze" if wheeze else "not heard"
    }


def test_a_long_loss_does_not_count_as_time_without_them():
    samples = breathing(1)
    with_gap = described(np.r_[samples[:75000], np.full(160000, np.nan), samples[75000:]])
    assert with_gap.summary["wheeze_share"] == pytest.approx(
        described(samples).summary["wheeze_share"], rel=0.15
    )
    assert with_gap.tables["added_sounds.csv"][20]["added_sounds"] is None


@pytest.mark.parametrize("gap", [0, 24000])
def test_nothing_rests_on_the_patient_before_a_break(gap):
    def after(first):
        engine = new_engine()
        engine.note_break(68000, gap)  # in the middle of a wheeze
        messages = messages_of(np.r_[first[:68000], np.zeros(gap), breathing(0, 1)], engine=engine)
        assert not any(each.get("start_s", 9) < 8.5 < each["time_s"] for each in messages)
        return [
            (each["time_s"], each.get("sound"), each.get("wheeze_share"))
            for each in messages
            if each["time_s"] > 8.5
        ]

    assert after(breathing(1)) == after(breathing()) != []


@pytest.mark.parametrize(
    "before", [np.zeros(8000 * 200), np.tile(with_murmur(gain=0), 10)], ids=["zeros", "heart"]
)
def test_time_with_no_breathing_does_not_change_the_word(before):
    assert described(np.r_[before, breathing(1, 1)]).summary["added_sounds"] == "both"

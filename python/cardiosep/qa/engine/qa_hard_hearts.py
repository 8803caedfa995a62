"""Hearts after exercise and in disease, as the simulated patient has them."""

import numpy as np
import pytest
from gnuradio import cardiosep

HEARTS = {
    "no S2 after exercise": {"heart_bpm": 165, "s2_fade": 1},
    "a weak S2": {"heart_bpm": 140, "s2_fade": 0.7},
    "S3": {"heart_bpm": 95, "s3": 0.7},
    "S4": {"heart_bpm": 80, "s4": 0.7},
    "a systolic murmur": {"murmur": 1},
    "a diastolic murmur": {"diastolic_murmur": 0.8},
    "a continuous murmur": {"continuous_murmur": 0.8},
    "an irregular rhythm": {"heart_bpm": 90, "irregularity": 0.7},
}


def first_sounds(patient):
    return np.array([beat.time_s for beat in patient.beats if beat.sound == "S1"])


def share_taken_for_lung(kind):
    alone = cardiosep.simulate(12, lung_level=0, noise=0.003, **HEARTS[kind]).mixture
    return cardiosep.analyze(alone, 8000).lung.var() / alone.var()


@pytest.mark.parametrize("kind", HEARTS)
def test_the_rate_is_right(kind):
    patient = cardiosep.simulate(20, lung_level=0.4, **HEARTS[kind])
    truth = 60 / np.diff(first_sounds(patient)).mean()
    assert cardiosep.analyze(patient.mixture, 8000).heart_rate_bpm == pytest.approx(truth, rel=0.05)


@pytest.mark.parametrize("kind", [kind for kind in HEARTS if kind != "a continuous murmur"])
def test_a_heart_alone_comes_out_whole(kind):
    assert share_taken_for_lung(kind) < 0.05


def test_a_heart_whose_murmur_never_pauses_loses_under_a_third_to_the_lung_sound():
    assert share_taken_for_lung("a continuous murmur") < 1 / 3


@pytest.mark.parametrize(
    ("parameter", "loud", "quiet"),
    [
        ("s3", (0.47, 0.62), (0.1, 0.25)),
        ("s4", (0.85, 0.97), (0.1, 0.25)),
        ("diastolic_murmur", (0.45, 0.75), (0.1, 0.25)),
        ("continuous_murmur", (0.1, 0.7), None),
    ],
)
def test_each_added_sound_lies_in_its_part_of_the_beat(parameter, loud, quiet):
    plain, added = (
        cardiosep.simulate(12, heart_bpm=60, variability=0, **{parameter: level})
        for level in (0, 0.8)
    )
    assert added.beats == plain.beats
    phase = (np.arange(len(plain.heart)) / 8000 - first_sounds(plain)[0]) % 1

    def level(start, end):
        return (added.heart - plain.heart)[(phase > start) & (phase < end)].std()

    assert level(*loud) > 0.2 * plain.heart.std()
    assert not quiet or level(*quiet) < 0.05 * level(*loud)


def test_s2_fades_only_in_a_fast_heart():
    def change(bpm):
        plain, faded = (cardiosep.simulate(5, heart_bpm=bpm, s2_fade=fade).heart for fade in (0, 1))
        return faded.var() / plain.var()

    assert change(60) == 1
    assert change(170) < 0.85


def test_an_irregular_rhythm_s_intervals_vary_and_do_not_follow_each_other():
    intervals = np.diff(first_sounds(cardiosep.simulate(100, 1000, irregularity=1)))
    assert intervals.std() > 0.15 * intervals.mean()
    assert abs(np.corrcoef(intervals[1:], intervals[:-1])[0, 1]) < 0.3


@pytest.mark.parametrize("bpm", [72, 90, 110])
def test_a_dropped_beat_is_neither_made_up_nor_left_out_of_the_mean(bpm):
    patient = cardiosep.simulate(10, heart_bpm=bpm, lung_level=0.2)
    beats, mixture = first_sounds(patient), patient.mixture.copy()
    gap = slice(*(round((beats[index] - 0.1) * 8000) for index in (4, 5)))
    mixture[gap] -= patient.heart[gap]
    result = cardiosep.analyze(mixture, 8000)
    assert np.abs(first_sounds(result) - beats[4]).min() > 0.3
    assert result.heart_rate_bpm == pytest.approx(60 * (len(beats) - 2) / np.ptp(beats), rel=0.03)

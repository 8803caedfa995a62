"""Floors on real recordings of unseen subjects, a little under the figures in the docs."""

import importlib

import numpy as np
import pytest
from gnuradio import cardiosep


@pytest.fixture(scope="module")
def measure(corpus, root):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(root)
        cases, contenders, scoring = (
            importlib.import_module(f"benchmarks.{name}")
            for name in ("cases", "contenders", "scoring")
        )
    made = cases.Cases(corpus)
    groups = made.groups() | made.in_noise() | {"with an ECG": made.with_ecg}
    groups |= {f"{name} alone": make for name, make in made.single_sources().items()}

    def measure(method, group, **options):
        return scoring.mean_scores(contenders.method(method, **options), groups[group]())

    return measure


@pytest.mark.parametrize(
    ("group", "floors", "most_wrong"),
    [
        ("children", {"right": 96, "f1": 98}, 3.5),
        ("phone", {"right": 90, "f1": 85}, 5),
        ("adults at rest", {"right": 94}, 2),
        ("hospital a", {"right": 90, "f1": 95}, 5),
        ("hospital b", {"right": 84, "f1": 92}, 11),
        ("hospital c", {"right": 87, "f1": 91}, 13),
        ("hospital e", {"right": 90, "f1": 94}, 5),
        ("hospital f", {"right": 83, "f1": 81}, 9),
        ("after exercise", {"right": 97}, 3),
        ("valve disease", {"right": 95}, 0),
        ("teaching clips", {"right": 97}, 2),
        ("manikin", {"right": 70}, 4),
        ("INMP441", {"right": 100}, 0),
        ("fibrillation", {"right": 90, "f1": 98}, 5),
        ("ectopic beats", {"right": 86, "f1": 97}, 5),
        ("sinus rhythm", {"right": 99, "f1": 99}, 0.5),
        ("recorded with an uneven pulse", {"right": 90, "f1": 93}, 7),
        ("white noise, unclear hearts", {"right": 85, "f1": 86}, 2),
        ("speech 10 dB louder", {"right": 85}, 4),
        ("children with lungs", {"right": 96, "heart_db": 8.2, "lung_db": 8.2}, 2),
        ("murmurs with lungs", {"systole_db": 8.5}, 6),
    ],
)
def test_guided(measure, group, floors, most_wrong):
    figures = measure("guided", group)
    assert figures["wrong"] <= most_wrong, figures
    assert all(figures[name] >= floor for name, floor in floors.items()), figures


def test_variability_agrees_with_the_ecg(measure):
    figures = measure("guided", "with an ECG")
    assert figures["sdnn_right"] >= 78 and figures["sdnn_wrong"] <= 10, figures
    assert figures["rmssd_right"] >= 70 and figures["rmssd_wrong"] <= 15, figures
    assert figures["interval_ms"] < 2, figures


def test_no_adult_s_pulse_is_given_as_breathing(corpus):
    for labels in (corpus / "adults").glob("*.csv"):
        pulse = 60 / np.diff(np.loadtxt(labels, delimiter=",", skiprows=1, usecols=0)).mean()
        breaths = cardiosep.analyze(labels.with_suffix(".flac"), beats="none").breathing_rate_bpm
        if breaths and breaths > 28:  # a slower one may truly be half the pulse
            assert min(abs(breaths / pulse - 1), abs(2 * breaths / pulse - 1)) > 0.05, labels.stem


def test_no_heart_gets_no_rate_and_seldom_beats(measure):
    figures = measure("guided", "no heart")
    assert figures["wrong"] == 0
    assert figures["with_beats"] < 5


@pytest.mark.parametrize(
    ("group", "floor"),
    [
        ("hospitals", 93),
        ("valve disease", 97),
        ("teaching clips", 95),
        ("manikin", 78),
        ("lungs", 98),
    ],
)
def test_a_source_alone_stays_in_its_own_part(measure, group, floor):
    assert measure("guided", f"{group} alone", noise=True)["kept"] >= floor


@pytest.mark.parametrize("group", ["speech", "crying"])
def test_noise_leaves_the_lung_sound(measure, group):
    figures = measure("guided", group, noise=True)
    assert min(figures["lung_db"], figures["heart_db"]) >= 9, figures


def test_rolloff_is_right_for_seven_children_in_ten(measure):
    assert measure("rolloff", "children")["right"] >= 70


@pytest.fixture(scope="module")
def benchmark(root):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(root)
        return {
            name: importlib.import_module(f"benchmarks.{name}")
            for name in ("murmur", "rhythm", "lung_sounds")
        }


@pytest.mark.parametrize(
    ("group", "least_found", "most_false"),
    [("Yaseen", 0.84, 0), ("HLS-CMDS", 0.7, 0.1), ("no heart", None, 0)],
)
def test_murmurs_on_devices_that_were_not_trained_on(
    group, least_found, most_false, benchmark, corpus
):
    recordings = benchmark["murmur"].Corpus(corpus, validation=None)
    heard = {True: [], False: []}
    for case in benchmark["murmur"].cases_in(recordings):
        if case.group == group:
            result = cardiosep.analyze(*recordings.audio(case.row), describe=True)
            heard[case.has_murmur].append(result.murmur == "heard")
    assert np.mean(heard[False]) <= most_false
    assert least_found is None or np.mean(heard[True]) >= least_found


@pytest.mark.parametrize("group", ["fibrillation", "ectopic", "sinus", "speech", "noise", "loss"])
def test_the_rhythm(group, benchmark, corpus):
    rhythm = benchmark["rhythm"]
    cases, is_spoiled = rhythm.Cases(corpus), group in ("speech", "noise", "loss")
    truth = "uneven" if group in ("fibrillation", "ectopic") else "steady"
    said = [
        cardiosep.analyze(case.audio, case.rate).rhythm
        for case in (rhythm.spoiled(cases, group) if is_spoiled else cases.transplanted(group))
        if rhythm.true_rhythm(case) == truth
    ]
    assert said.count(truth) >= 0.9 * len(said) > 0
    assert truth == "uneven" or said.count("uneven") <= 0.02 * len(said)


@pytest.mark.parametrize(
    ("group", "sound", "least_found", "most_false"),
    [
        ("SPRSound", "wheeze", 0.85, 0.04),
        ("SPRSound", "crackles", 0.75, 0.07),
        ("SPRSound with speech", "wheeze", 0.65, 0.08),
    ],
)
def test_lung_sounds(group, sound, least_found, most_false, benchmark, corpus, root):
    """The shipped weights learned from these, so this only guards against a fault in the code."""
    lungs = benchmark["lung_sounds"]
    recordings = lungs.Corpus(corpus, validation=None)
    weights = dict.fromkeys(lungs.FOLDS, root / "lib/kernels/lung_sounds/lung_sounds.weights")
    cases = [case for case in lungs.cases_in(recordings) if case.group == group][::4]
    results = [lungs.judged(recordings, weights, case) for case in cases]
    assert np.mean(lungs.flagged(results, sound, (sound, "both"))) >= least_found
    assert np.mean(lungs.flagged(results, sound, ("normal",))) <= most_false

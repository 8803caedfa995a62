"""Figures for an answer to a case."""

import warnings
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy import signal

from .cases import WINDOW_S, Case, mean_bpm
from .contenders import Answer, Contender

RATE_TOLERANCE = 0.05
SOUND_TOLERANCE_S = 0.08
KEPT_BAND_HZ = (150, 800)  # where murmurs and breaths both lie
Scores = dict[str, float]


def si_sdr(estimate: np.ndarray, source: np.ndarray) -> float:
    target = source * (estimate @ source) / (source @ source)
    # An empty output counts as very poor, not as minus infinity.
    return 10 * np.log10(max(target @ target / (np.sum((estimate - target) ** 2) + 1e-20), 0.01))


def rate_scores(case: Case, answer: Answer) -> Scores:
    """Per cent right and wrong. What is left of 100 got no answer."""
    pairs = [(answer.bpm, case.bpm)]
    if case.each_second:
        seconds = range(WINDOW_S, len(case.audio) // case.rate)
        pairs = [(answer.each_second.get(t), mean_bpm(case.sounds["S1"], t)) for t in seconds]
    given = [(said, truth) for said, truth in pairs if said is not None]
    right = sum(
        bool(truth) and abs(said / truth - 1) <= RATE_TOLERANCE for said, truth in given if truth
    )
    return {"right": 100 * right / len(pairs), "wrong": 100 * (len(given) - right) / len(pairs)}


def f1_score(
    truth: dict[str, np.ndarray], found: dict[str, np.ndarray], within_s: float = SOUND_TOLERANCE_S
) -> float:
    """Over the labelled stretch. A sound is found if one of its own kind is near."""
    start = min(times.min() for times in truth.values()) - SOUND_TOLERANCE_S
    end = max(times.max() for times in truth.values()) + SOUND_TOLERANCE_S
    matched = counted = 0
    for sound, times in truth.items():
        said = found[sound][(found[sound] >= start) & (found[sound] <= end)]
        matched += (np.abs(times[:, None] - said) <= within_s).any(axis=1).sum()
        counted += len(times) + len(said)
    return 200 * matched / counted


def variability_scores(case: Case, answer: Answer) -> Scores:
    """Against the labelled beats. Right is within 15 % or 5 ms."""
    beats = case.sounds["S1"]
    intervals = 1000 * np.diff(beats)
    figures: Scores = {}
    truths = {"sdnn": intervals.std(ddof=1), "rmssd": np.sqrt(np.mean(np.diff(intervals) ** 2))}
    for name, truth in truths.items():
        said = answer.summary[f"{name}_ms"]
        right = said is not None and abs(said - truth) <= max(0.15 * truth, 5)
        figures[f"{name}_right"] = 100 * right
        figures[f"{name}_wrong"] = 100 * (said is not None and not right)
    if answer.sounds and answer.summary["sdnn_ms"] is not None:
        found = answer.sounds["S1"]
        nearest = found[np.abs(beats[:, None] - found).argmin(axis=1)]
        figures["interval_ms"] = float(np.median(np.abs(1000 * np.diff(nearest) - intervals)))
    return figures


def bss_eval(sources: np.ndarray, estimates: np.ndarray) -> Scores:
    from mir_eval.separation import bss_eval_sources

    dither = np.random.default_rng(0).normal(0, 1e-9, estimates.shape)  # it refuses silence
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        figures = bss_eval_sources(sources, estimates + dither, compute_permutation=False)
    return {
        f"{part}_{name}": values[index]
        for name, values in zip(("sdr", "sir", "sar"), figures, strict=False)
        for index, part in enumerate(("heart", "lung"))
    }


def scores(case: Case, answer: Answer, with_bss_eval: bool) -> Scores:
    figures = rate_scores(case, answer)
    if case.sounds and answer.sounds is not None:
        figures["f1"] = f1_score(case.sounds, answer.sounds)
        figures["f1_at_40"] = f1_score(case.sounds, answer.sounds, 0.04)
    if case.has_ecg:
        figures |= variability_scores(case, answer)
    if answer.sounds is not None:
        figures["with_beats"] = 100 * any(map(len, answer.sounds.values()))
    if case.alone:
        band = signal.butter(4, KEPT_BAND_HZ, "band", fs=case.rate, output="sos")
        kept, whole = (
            signal.sosfiltfilt(band, each).var()
            for each in (getattr(answer, case.alone), case.audio)
        )
        figures["kept"] = min(100 * kept / whole, 100)
    if case.heart is None or answer.heart is None or answer.lung is None:
        return figures
    lung = case.audio - case.heart if case.lung is None else case.lung
    parts = {
        "heart_db": (answer.heart, case.heart, case.audio),
        "lung_db": (answer.lung, lung, case.audio),
    }
    if case.systole is not None:
        inside = case.systole
        parts["systole_db"] = answer.heart[inside], case.heart[inside], case.audio[inside]
    for name, (estimate, source, mixture) in parts.items():
        figures[name] = si_sdr(estimate, source) - si_sdr(mixture, source)
    if with_bss_eval:
        figures |= bss_eval(np.array([case.heart, lung]), np.array([answer.heart, answer.lung]))
    return figures


def mean_scores(contender: Contender, cases: Iterable[Case], with_bss_eval: bool = False) -> Scores:
    columns = defaultdict(list)
    for case in cases:
        for name, value in scores(case, contender(case), with_bss_eval).items():
            columns[name].append(value)
    means = {name: float(np.mean(values)) for name, values in columns.items()}
    return {**means, "cases": len(columns["right"])}

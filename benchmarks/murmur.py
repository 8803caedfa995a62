"""The tables of docs/murmur-model.md. Each recording is judged by weights that never heard it."""

import argparse
import multiprocessing
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio.cardiosep import Settings
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.native import kernels
from gnuradio.cardiosep.results.digest import Digest
from scipy.optimize import minimize

from training.corpus import Corpus, Row
from training.murmur.patients import label_of
from training.murmur.plan import ROOT, SOURCES, fold_of, run_folder
from training.published.sounds import RATE, at_level, heard

from .tables import print_header, print_row

SHIPPED = ROOT / "lib/kernels/murmur/murmur.weights"
TEACHING = dict.fromkeys(("AS", "MR", "MVP", "ESM", "MSM", "LSM"), "systolic")
TEACHING |= dict.fromkeys(("MS", "LDM"), "diastolic")
MIXED_S, MIXED_DB = 10, -6
LIKELIHOODS = (0, 0.1, 0.3, 0.5, 0.6, 0.9, 1.01)


class Case(NamedTuple):
    group: str
    row: Row
    has_murmur: bool
    timing: str
    mixed_with: Row | None = None


Judged = list[tuple[Case, dict[str, Any]]]


def cases_in(corpus: Corpus) -> Iterator[Case]:
    labelled = [
        row for row in corpus.rows("murmurs") + corpus.rows("valves") if label_of(row) is not None
    ]
    for row in labelled:
        yield Case(row["source"], row, bool(label_of(row)), row["timing"])
    for kind in ("lungs", "speech"):
        others = Corpus(corpus.root, validation=True).rows(kind)
        for row in (row for row in labelled if row["source"] == "CirCor"):
            other = others[zlib.crc32(row["name"].encode()) % len(others)]
            yield Case(f"CirCor with {kind}", row, bool(label_of(row)), row["timing"], other)
    for row in corpus.rows("teaching"):
        yield Case(row["source"], row, row["group"] in TEACHING, TEACHING.get(row["group"], ""))
    for row in corpus.rows("noise") + corpus.rows("speech"):
        yield Case("no heart", row, False, "")


def audio_of(corpus: Corpus, case: Case) -> np.ndarray:
    if not case.mixed_with:
        samples, rate = corpus.audio(case.row)
        return kernels.resampler(rate, RATE).process(samples - samples.mean(), True)
    heart, other = (heard(corpus, row)[: MIXED_S * RATE] for row in (case.row, case.mixed_with))
    length = min(len(heart), len(other))
    return (at_level(heart[:length], 0) + at_level(other[:length], MIXED_DB)).astype(np.float32)


def summary_of(corpus: Corpus, separated: bool, case: Case, weights: Path) -> dict[str, Any]:
    audio, digest = audio_of(corpus, case), Digest()
    sounds, events = Engine(RATE, Settings(beats="none", breathing="envelope")).process(audio, True)
    events += kernels.murmur_events(
        audio, sounds["heart"] if separated else audio, weights.read_bytes()
    )
    for event in events:
        digest.take(event)
    return digest.summary(None, len(audio) / RATE, [])


def judged(corpus: Corpus, jobs: list[tuple[Case, Path]], separated: bool = False) -> Judged:
    if missing := {weights for _, weights in jobs if not weights.exists()}:
        print(f"\nLeft out, for want of {min(missing)}: docs/murmur-model.md has its command.")
        return []
    with multiprocessing.Pool() as pool:
        summaries = pool.starmap(partial(summary_of, corpus, separated), jobs, 16)
    return [(case, summary) for (case, _), summary in zip(jobs, summaries, strict=True)]


def share(values: list[bool]) -> float | str:
    return 100 * float(np.mean(values)) if values else ""


def print_scores(title: str, results: Judged) -> None:
    """A withheld answer is a miss. With no likelihood either, it ranks as one of 0."""
    groups = defaultdict(list)
    for case, summary in results:
        groups[case.group].append((case, summary))
    if groups:
        print_header(
            title, "With / without", "Found", "False", "Withheld", "AUROC", "Systolic", "Diastolic"
        )
    for group, pairs in groups.items():
        sides = [
            [said for case, said in pairs if case.has_murmur == side] for side in (True, False)
        ]
        present, absent = (
            np.array([said["murmur_likelihood"] or 0 for said in side]) for side in sides
        )
        timings = (
            [
                said["murmur_timing"] == timing
                for case, said in pairs
                if case.has_murmur and case.timing == timing and said["murmur_timing"]
            ]
            for timing in ("systolic", "diastolic")
        )
        print_row(
            group,
            f"{len(present)} / {len(absent)}",
            *(share([said["murmur"] == "heard" for said in side]) for side in sides),
            share([said["murmur"] is None for _, said in pairs]),
            50 * float(np.mean(1 + np.sign(present[:, None] - absent))) if len(present) else "",
            *map(share, timings),
        )


def print_calibration(results: Judged) -> None:
    pairs = [
        (said["murmur_likelihood"], case.has_murmur)
        for case, said in results
        if said["murmur_likelihood"] is not None
    ]
    if not pairs:
        return
    likelihoods, truths = np.array(pairs).T
    print_header("Likelihood", "Recordings", "Their mean likelihood", "Had a murmur")
    for low, high in pairwise(LIKELIHOODS):
        inside = (likelihoods >= low) & (likelihoods < high)
        means = (100 * float(each[inside].mean()) for each in (likelihoods, truths))
        print_row(f"{low:g} to {min(high, 1):g}", inside.sum(), *means)
    logits, signs = np.log(likelihoods / (1 - likelihoods)), 2 * truths - 1
    scale, offset = minimize(
        lambda fit: np.logaddexp(0, -signs * (fit[0] * logits + fit[1])).mean(), [1, 0]
    ).x
    print(f"\nThe logit would fit best times {scale:.2f}, plus {offset:.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--only", choices=("subjects", "sources", "separated"))
    args = parser.parse_args()
    corpus = Corpus(args.corpus, validation=None)
    cases = list(cases_in(corpus))
    of_people = [case for case in cases if case.row["source"] in SOURCES]

    def without(name: str, separated: bool = False) -> Path:
        return run_folder(separated) / f"without-{name}.weights"

    if args.only in (None, "subjects"):
        results = judged(
            corpus, [(case, without(fold_of(case.row["subject"]))) for case in of_people]
        )
        print_scores("Other people", results)
        print_calibration(results)
        others = [(case, SHIPPED) for case in cases if case.row["source"] not in SOURCES]
        print_scores("The shipped weights", judged(corpus, others))
    if args.only in (None, "sources"):
        jobs = [(case, without(case.group)) for case in cases if case.group in SOURCES]
        print_scores("Another stethoscope", judged(corpus, jobs))
    if args.only in (None, "separated"):
        jobs = [(case, without(fold_of(case.row["subject"]), True)) for case in of_people]
        print_scores("The separated heart sound", judged(corpus, jobs, separated=True))


if __name__ == "__main__":
    main()

"""The rhythm table of docs/accuracy.md, on all the subjects."""

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from gnuradio import cardiosep
from scipy import signal

from training.published.sounds import RATE, at_level, heard

from .cases import Case, Cases
from .tables import print_header, print_row

FEWEST_BEATS = 13
PACKET = RATE // 50


def true_rhythm(case: Case) -> str | None:
    """None where the labelled beats are neither plainly steady nor plainly uneven."""
    intervals = np.diff(case.sounds["S1"])
    if len(intervals) + 1 < FEWEST_BEATS:
        return None
    share = np.mean(np.abs(intervals[1:] / intervals[:-1] - 1) > 0.15)
    return "uneven" if share >= 0.25 else "steady" if share <= 0.05 else None


def whole(cases: Cases, kind: str) -> Iterator[Case]:
    for row in cases.corpus.rows(kind):
        yield Case(*cases.corpus.audio(row), sounds=cases.sounds(row))


def spoiled(cases: Cases, kind: str) -> Iterator[Case]:
    """The adults and the clinics' patients: with a sound as loud or 10 dB louder, or with loss."""
    rng, others = np.random.default_rng(0), cases.corpus.rows(kind)
    for case in chain(whole(cases, "adults"), whole(cases, "clinic")):
        audio = at_level(signal.resample_poly(case.audio - case.audio.mean(), RATE, case.rate), 0)
        if others:
            other = np.resize(heard(cases.corpus, others[rng.integers(len(others))]), len(audio))
            audio += at_level(other, rng.choice([0, 10]))
        else:  # a twentieth of the packets alone, and every 4 s or so a burst of 300 ms
            is_lost = rng.random(len(audio) // PACKET + 1) < 0.05
            is_lost |= np.convolve(rng.random(len(is_lost)) < 0.005, np.ones(15), "same") > 0
            audio[is_lost.repeat(PACKET)[: len(audio)]] = np.nan
        yield Case(audio, RATE, sounds=case.sounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    cases = Cases(parser.parse_args().corpus, validation=None)
    groups = {
        **{rhythm: cases.transplanted(rhythm) for rhythm in ("fibrillation", "ectopic", "sinus")},
        **{kind: whole(cases, kind) for kind in ("adults", "clinic", "children")},
        **{f"with {kind}": spoiled(cases, kind) for kind in ("lungs", "speech", "noise")},
        "with lost packets": spoiled(cases, "loss"),
    }
    print_header("Cases", "Uneven: count", "Right / wrong", "Steady: count", "Right / wrong")
    for group, found in groups.items():
        said = Counter(
            (truth, cardiosep.analyze(case.audio, case.rate, breathing="envelope").rhythm)
            for case in found
            if (truth := true_rhythm(case))
        )
        cells: list[object] = []
        for truth, other in (("uneven", "steady"), ("steady", "uneven")):
            count = sum(said[truth, each] for each in (truth, other, None))
            right, wrong = (100 * said[truth, each] / max(count, 1) for each in (truth, other))
            cells += [count, f"{right:.1f} / {wrong:.1f}" if count else ""]
        print_row(group, *cells)


if __name__ == "__main__":
    main()

"""The tables of docs/lung-model.md. Each recording is judged by weights that never heard it."""

import argparse
import multiprocessing
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio.cardiosep.native import kernels
from gnuradio.cardiosep.results.digest import Digest
from gnuradio.cardiosep.results.lung_sounds import SOUNDS

from training.corpus import Corpus, Row
from training.lung_sounds.plan import FOLDS, fold_of, fold_weights
from training.published.sounds import RATE, at_level, heard

from .murmur import share
from .tables import print_header, print_row

MIXED_S, MIXED_DB = 10, -6
COVER_S = 0.1  # of a breath, for it to count as flagged
WORDS = ("wheeze", "crackles", "both", "doubtful", "not heard", None)


class Case(NamedTuple):
    group: str
    row: Row
    speech: Row | None = None


class Judged(NamedTuple):
    case: Case
    breaths: list[Row]
    events: list[dict[str, Any]]
    summary: dict[str, Any]


def cases_in(corpus: Corpus) -> Iterator[Case]:
    breaths, speech = corpus.rows("wheezes"), corpus.rows("speech")
    for row in sorted(breaths, key=lambda row: row["source"], reverse=True):
        yield Case(row["source"], row)
    for row in (row for row in breaths if row["source"] == "SPRSound"):
        unheard = [each for each in speech if fold_of(each["subject"]) == fold_of(row["subject"])]
        other = unheard[zlib.crc32(row["name"].encode()) % len(unheard)]
        yield Case("SPRSound with speech", row, other)
    for row in corpus.rows("breathing"):
        yield Case(row["source"], row)
    for row in corpus.rows("children", murmur="1", clean="1") + corpus.rows("valves", pulsing="1"):
        yield Case("a murmur alone", row)
    for row in corpus.rows("noise") + speech:
        yield Case("no chest", row)


def audio_of(corpus: Corpus, case: Case) -> np.ndarray:
    if not case.speech:
        samples, rate = corpus.audio(case.row)
        return kernels.resampler(rate, RATE).process(samples - samples.mean(), True)
    lungs, voice = (heard(corpus, row)[: MIXED_S * RATE] for row in (case.row, case.speech))
    length = min(len(lungs), len(voice))
    return (at_level(lungs[:length], 0) + at_level(voice[:length], MIXED_DB)).astype(np.float32)


def judged(corpus: Corpus, weights: dict[int, Path], case: Case) -> Judged:
    audio, digest = audio_of(corpus, case), Digest()
    messages = kernels.lung_events(audio, weights[fold_of(case.row["subject"])].read_bytes())
    for message in messages:
        digest.take(message)
    duration_s = len(audio) / RATE
    labelled = corpus.marks(case.row) if case.row["set"] == "wheezes" else []
    return Judged(
        case,
        [each for each in labelled if float(each["end_s"]) <= duration_s + 0.01],
        [each for each in messages if each["kind"] == "lung_sound"],
        digest.summary(None, duration_s, []),
    )


def flagged(results: list[Judged], sound: str, labels: tuple[str, ...]) -> list[bool]:
    """For each breath with one of those labels."""

    def cover_s(breath: Row, events: list[dict[str, Any]]) -> float:
        start_s, end_s = float(breath["start_s"]), float(breath["end_s"])
        return sum(
            max(min(end_s, each["end_s"]) - max(start_s, each["start_s"]), 0)
            for each in events
            if each["sound"] == sound
        )

    return [
        cover_s(breath, each.events) >= COVER_S
        for each in results
        for breath in each.breaths
        if breath["sound"] in labels
    ]


def print_breaths(title: str, groups: dict[str, list[Judged]]) -> None:
    print_header(
        title,
        "Breaths: wheeze / crackles / neither",
        "Wheezes found",
        "False",
        "Crackles found",
        "False",
    )
    for group, results in groups.items():
        sides = [
            flagged(results, sound, labels)
            for sound in SOUNDS
            for labels in ((sound, "both"), ("normal",))
        ]
        if sides[0]:
            print_row(
                group, f"{len(sides[0])} / {len(sides[2])} / {len(sides[1])}", *map(share, sides)
            )


def print_unlabelled(title: str, groups: dict[str, list[Judged]]) -> None:
    print_header(title, "Recordings", "Any wheeze", "Any crackles", "Not judged")
    for group, results in groups.items():
        if not any(each.breaths for each in results):
            marked = (
                [bool(each.summary[f"{sound}_share"]) for each in results] for sound in SOUNDS
            )
            withheld = [each.summary["added_sounds"] is None for each in results]
            print_row(group, len(results), *map(share, (*marked, withheld)))


def print_words(groups: dict[str, list[Judged]]) -> None:
    by_labels = defaultdict(list)
    for source in ("SPRSound", "ICBHI2017", "RRuJO"):
        for each in groups[source]:
            has_one = any(breath["sound"] != "normal" for breath in each.breaths)
            name = f"{source}, with {'one or both' if has_one else 'neither'}"
            by_labels[name].append(each.summary["added_sounds"])
    print_header("The summary's word", "Recordings", *(f"`{word or 'null'}`" for word in WORDS))
    for name, said in sorted(by_labels.items(), reverse=True):
        print_row(name, len(said), *(share([each == word for each in said]) for word in WORDS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--only", choices=("masks", "no-masks"))
    args = parser.parse_args()
    corpus = Corpus(args.corpus, validation=None)
    for name, title in (("masks", "Other people"), ("no-masks", "Without the masks")):
        if args.only not in (None, name):
            continue
        weights = {fold: fold_weights(fold, name == "masks") for fold in FOLDS}
        if missing := [each for each in weights.values() if not each.exists()]:
            print(f"\nLeft out, for want of {missing[0]}: docs/lung-model.md has its command.")
            continue
        groups = defaultdict(list)
        with multiprocessing.Pool() as pool:
            for each in pool.map(partial(judged, corpus, weights), cases_in(corpus), 16):
                groups[each.case.group].append(each)
        print_breaths(title, groups)
        print_unlabelled(title, groups)
        if name == "masks":
            print_words(groups)


if __name__ == "__main__":
    main()

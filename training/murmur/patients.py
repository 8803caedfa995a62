"""The recorded hearts, and what is known of each one's murmur."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from gnuradio import cardiosep
from scipy import ndimage, signal

from ..corpus import Corpus, Row
from ..guide.features import RATE
from ..guide.hearts import DIASTOLE, STORED_RATE, SYSTOLE, Heart, label_sounds, load_heart
from ..guide.shapes import unit

SETS = ("murmurs", "valves", "children", "clinic", "exercise")
MARKED_SETS = ("children", "clinic")
PLAIN_PAUSE_DB = 3
MURMUR_BAND = signal.butter(4, (120, 600), "band", fs=STORED_RATE, output="sos")


@dataclass
class Recorded:
    row: Row
    samples: np.ndarray  # at STORED_RATE
    heart: Heart | None  # if every beat of it is known
    has_murmur: bool


def label_of(row: Row) -> bool | None:
    """In `valves` the disease is known, and not that it can be heard at this spot."""
    if row["set"] == "valves":
        return row["group"] != "N"
    return row["murmur"] == "1" if row["murmur"] else None


def found_sounds(samples: np.ndarray) -> np.ndarray | None:
    """A label a sample, if the engine finds a steady train from end to end."""
    sounds = cardiosep.analyze(samples, STORED_RATE).sounds
    firsts = [
        0,
        *(each.time_s for each in sounds if each.sound == "S1"),
        len(samples) / STORED_RATE,
    ]
    gaps = np.diff(firsts)
    names = "".join(each.sound[1] for each in sounds)
    if len(gaps) < 6 or gaps.max() > 1.4 * np.median(gaps) or "11" in names or "22" in names:
        return None
    return label_sounds([each._asdict() for each in sounds], len(samples))


def has_plain_pauses(heart: Heart) -> bool:
    """Whether systole and diastole are as quiet as each other, and so hold no murmur."""
    power = ndimage.uniform_filter1d(signal.sosfilt(MURMUR_BAND, heart.samples) ** 2, RATE // 25)
    pauses = [power[heart.labels == each] for each in (SYSTOLE, DIASTOLE)]
    if not all(map(len, pauses)):
        return False
    return abs(10 * np.log10(np.median(pauses[0]) / np.median(pauses[1]))) < PLAIN_PAUSE_DB


def recorded_hearts(corpus: Corpus) -> Iterator[Recorded]:
    """Those that no one listened to are machine-labelled, and only used if plainly without one."""
    judged = {row["subject"] for row in corpus.rows("murmurs") if row["source"] != "CirCor"}
    # A murmur that was heard at one spot may reach another.
    doubtful = {row["subject"] for row in corpus.rows("murmurs") if row["murmur"] != "0"}
    for row in (row for kind in SETS for row in corpus.rows(kind)):
        label = label_of(row)
        if label is None and (row["set"] == "murmurs" or row["subject"] in judged):
            continue
        if row["murmur"] == "0" and row["subject"] in doubtful:
            continue
        samples = corpus.audio_at(row, STORED_RATE)
        labels = None if row["set"] in MARKED_SETS else found_sounds(samples)
        is_marked = row["set"] in MARKED_SETS or labels is not None
        heart = load_heart(corpus, row, labels) if is_marked else None
        if heart and len(heart.cycle_starts) < 4:
            heart = None
        if label is not None or (heart and has_plain_pauses(heart)):
            yield Recorded(row, unit(samples - samples.mean()), heart, bool(label))

"""Runs clips through the guide and the detector's own front end, and stores the typical cycles."""

import multiprocessing
from typing import Any

import numpy as np
from gnuradio import cardiosep
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.native import kernels

from ..corpus import Corpus
from ..guide.features import RATE
from .clips import Clip, Clips
from .plan import CELLS, PHASES, SYSTOLE_CELLS, TIMINGS, UNKNOWN, arguments, fold_of, run_folder

# The cells that a recorded murmur surely fills, by its clinician's word for it.
FILLED = {"Holosystolic": slice(4, 12), "Early-systolic": slice(4, 7), "Mid-systolic": slice(6, 10)}
SOUNDING = 0.3  # of a made-up murmur's peak


def heard_by_detector(audio: np.ndarray, separated: bool) -> np.ndarray:
    if not separated:
        return audio
    engine = Engine(8000, cardiosep.Settings(beats="none", breathing="envelope"))
    return engine.process(audio, True).sounds["heart"]


def cells_of(clip: Clip, marks: np.ndarray) -> np.ndarray:
    """The share of the beats in which each cell holds murmur, or NaN where that is not known."""
    if not clip.has_murmur:
        return np.zeros(CELLS)
    if clip.envelope is not None:
        times = np.array([np.interp(PHASES, range(3), cycle) for cycle in marks])
        return (clip.envelope.take((times * RATE).astype(int), mode="clip") > SOUNDING).mean(0)
    cells = np.full(CELLS, np.nan)
    if clip.row and clip.timing == "systolic":
        cells[SYSTOLE_CELLS + 4 : -3] = 0
        cells[FILLED.get(clip.row["group"], slice(0))] = 1
    return cells


def example_of(clip: Clip, separated: bool) -> dict[str, Any] | None:
    audio = kernels.resampler(RATE, 8000).process(clip.samples, True)
    audio[np.repeat(clip.lost, 8000 // RATE)] = np.nan
    cycle = kernels.last_typical_cycle(audio, heard_by_detector(audio, separated))
    if cycle is None:
        return None
    levels, marks = cycle[0], np.array(cycle[1])
    row = clip.row or {"set": "", "source": "", "subject": ""}
    return {
        "levels": levels.astype(np.float16),
        "context": [*np.diff(marks).mean(0), len(marks)],
        "has_murmur": clip.has_murmur,
        "timing": TIMINGS.index(clip.timing) if clip.has_murmur and clip.timing else UNKNOWN,
        "cells": cells_of(clip, marks),
        "is_doubtful": row["set"] == "valves" and clip.has_murmur and clip.envelope is None,
        "source": row["source"],
        "fold": row["subject"] and fold_of(row["subject"]),
    }


_job: tuple[Clips, bool]  # the workers inherit it


def _example(index: int) -> dict[str, Any] | None:
    clips, separated = _job
    return example_of(clips.draw(np.random.default_rng([1, index])), separated)


def main() -> None:
    global _job
    args = arguments()
    if (stored := run_folder(args.separated) / f"examples-{args.clips}.npz").exists():
        print(f"using the examples in {stored}; delete it to make them anew")
        return
    # The held-out lungs and voices are kept for the benchmark's mixtures.
    _job = Clips(Corpus(args.corpus, None), Corpus(args.corpus, False)), args.separated
    with multiprocessing.get_context("fork").Pool() as pool:
        examples = [each for each in pool.map(_example, range(args.clips), 50) if each]
    stored.parent.mkdir(parents=True, exist_ok=True)
    columns: dict[str, Any] = {key: [each[key] for each in examples] for key in examples[0]}
    np.savez(stored, **columns)


if __name__ == "__main__":
    main()

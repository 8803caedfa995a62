"""Runs recordings through the separators and the block's own front end, and stores the steps."""

from typing import Any

import numpy as np
from gnuradio import cardiosep
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.native import kernels

from ..corpus import Corpus
from ..guide.features import RATE
from ..guide.shapes import Rng, decibels, log_uniform, unit
from .chests import SECONDS, Chests, beeps
from .plan import STEPS_PER_S, arguments, fold_of

# What the block may be given: the lung sound of one of these, or (None) the recording itself.
SEPARATORS: tuple[dict[str, Any] | None, ...] = ({}, {"noise": True}, {"method": "rolloff"}, None)
SEPARATOR_ODDS = (0.55, 0.1, 0.12, 0.23)


def steps_of(audio: np.ndarray, sample_rate: int, options: dict | None) -> np.ndarray:
    lung = pulse = kernels.resampler(sample_rate, 8000).process(audio - audio.mean(), True)
    if options is not None:
        sounds = (
            Engine(8000, cardiosep.Settings(beats="none", breathing="envelope", **options))
            .process(lung, True)
            .sounds
        )
        lung, pulse = sounds["lung"], sounds["heart"]
    return kernels.breath_steps(lung, pulse)


def simulated(rng: Rng, breathes: bool, murmurs: float = 0.5) -> tuple[np.ndarray, np.ndarray]:
    rate = breathes * log_uniform(rng, 5.5, 85)
    patient = cardiosep.simulate(
        *(SECONDS, RATE),
        heart_bpm=log_uniform(rng, 35, 200),
        variability=rng.uniform(0, 0.06),
        breaths_per_min=rate,
        lung_level=log_uniform(rng, 0.3, 2),
        murmur=rng.random() * (rng.random() < murmurs),
        noise=log_uniform(rng, 0.01, 0.6),
        seed=int(rng.integers(1000, 1 << 30)),
    )
    return patient.mixture, np.arange(len(patient.mixture)) / RATE * rate / 60


def made_up(chests: Chests, count: int) -> dict[str, Any]:
    steps, phases = [], []
    for index in range(count):
        rng, breathes = np.random.default_rng([1, index]), index % 5 < 3
        audio, phase = (simulated if rng.random() < 0.1 else chests.recording)(rng, breathes)
        steps.append(steps_of(audio, RATE, SEPARATORS[rng.choice(4, p=SEPARATOR_ODDS)]))
        phases.append(phase[:: RATE // STEPS_PER_S][: len(steps[-1])])
    return {"made_up": np.array(steps), "phases": np.array(phases, np.float32)}


def decoys(count: int) -> np.ndarray:
    """What most resembles a breath and is none: a beep, or a murmur."""
    steps = []
    for index in range(count):
        rng = np.random.default_rng([3, index])
        audio = beeps(rng) if index % 5 < 3 else simulated(rng, False, murmurs=1)[0]
        steps.append(steps_of(audio, RATE, SEPARATORS[rng.choice(4, p=[0.45, 0.05, 0.25, 0.25])]))
    return np.array(steps)


def recorded(corpus: Corpus, chests: Chests) -> dict[str, Any]:
    rows = corpus.rows("breathing")
    subjects, rng = [row["subject"] for row in rows], np.random.default_rng(2)
    steps, rates, folds = [], [], []
    for row in rows:
        audio = unit(np.resize(corpus.audio_at(row, RATE), 60 * RATE))
        with_heart = audio + chests.heart(rng, len(audio)) * decibels(rng.uniform(-5, 10))
        for heard, options in (
            (audio, {}),
            (with_heart, {}),
            (audio, SEPARATORS[rng.integers(1, 4)]),
        ):
            steps.append(steps_of(heard, RATE, options))
            rates.append(float(row["breaths_per_min"]))
            folds.append(fold_of(row["subject"], subjects))
    return {"recorded": np.array(steps), "rates": np.array(rates), "folds": np.array(folds)}


def main() -> None:
    args = arguments()
    if (stored := args.run / "examples.npz").exists():
        print(f"using the examples in {stored}; delete it to make them anew")
        return
    chests = Chests(Corpus(args.corpus, validation=False))
    args.run.mkdir(parents=True, exist_ok=True)
    np.savez(
        stored,
        **recorded(Corpus(args.corpus, validation=None), chests),
        **made_up(chests, args.clips),
        decoys=decoys(args.clips // 6),
    )


if __name__ == "__main__":
    main()

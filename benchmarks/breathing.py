"""The figures of docs/breathing.md."""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.native import kernels
from gnuradio.cardiosep.parameters.declaration import parameters_of
from scipy import signal

from training.breathing.gather import steps_of
from training.breathing.plan import ROOT, fold_of
from training.corpus import Corpus, Row

from .made_up import train
from .tables import print_header, print_row

RATE = 8000
HOLD_S = 40
Analyze = Callable[[np.ndarray, float], "cardiosep.Analysis"]


def tally(answers: list[tuple[float | None, float]], least: float = 1, share: float = 0.05) -> str:
    """Per cent right and wrong. Right is within `least` a minute, or that share of the truth."""
    given = [abs(said - true) <= max(least, share * true) for said, true in answers if said]
    return f"{100 * sum(given) / len(answers):.0f} / {100 * given.count(False) / len(answers):.0f}"


def by_fold(corpus: Corpus, run: Path, row: Row, speed: int) -> float | None:
    """With weights that have not heard this subject."""
    subjects = [each["subject"] for each in corpus.rows("breathing")]
    weights = (run / f"fold-{fold_of(row['subject'], subjects)}.weights").read_bytes()
    audio, rate = corpus.audio(row)
    [least, _] = parameters_of(cardiosep.breathing_estimator)
    bpm = kernels.breathing_rates(steps_of(audio, rate * speed, {}), weights, least.default)[-1]
    return None if np.isnan(bpm) else bpm


def accuracy(corpus: Corpus, run: Path) -> None:
    def shipped(audio: np.ndarray, rate: int, method: str) -> float | None:
        return cardiosep.analyze(audio, rate, beats="none", breathing=method).breathing_rate_bpm

    print_header("Breathing", "Cases", "`learned`", "`envelope`")
    for name, wanted, speed in (
        *(
            (f"{device}, 8 to 20 a minute", {"group": device}, 1)
            for device in ("Thinklabs", "RRinervas")
        ),
        *(
            (f"Both at {speed} times the speed, {8 * speed} to {20 * speed}", {}, speed)
            for speed in (2, 4)
        ),
    ):
        learned, envelope = [], []
        for row in corpus.rows("breathing", **wanted):
            (audio, rate), true = corpus.audio(row), speed * float(row["breaths_per_min"])
            learned.append((by_fold(corpus, run, row, speed), true))
            envelope.append((shipped(audio, rate * speed, "envelope"), true))
        print_row(name, len(learned), tally(learned), tally(envelope))
    patients = [
        (*corpus.audio(row), float(row["breaths_per_min"])) for row in corpus.rows("unpaced")
    ]
    simulated = [
        (
            cardiosep.simulate(
                60, heart_bpm=heart, breaths_per_min=breaths, seed=breaths + heart
            ).mixture,
            RATE,
            breaths,
        )
        for breaths in (6, 9, 14, 23, 33, 46, 59, 73, 80)
        for heart in (55, 80, 140)
    ]
    for name, cases, within in (
        ("Patients, 20 s each", patients, (2, 0.1)),
        ("Simulated patient, 6 to 80", simulated, ()),
    ):
        tallies = (
            tally([(shipped(audio, rate, method), true) for audio, rate, true in cases], *within)
            for method in ("learned", "envelope")
        )
        print_row(name, len(cases), *tallies)


def held_breaths() -> Iterator[np.ndarray]:
    for heart in range(40, 181, 10):
        for murmur, variability in ((0, 0), (0, 0.03), (0.7, 0.03)):
            yield cardiosep.simulate(
                60,
                heart_bpm=heart,
                breaths_per_min=0,
                murmur=murmur,
                variability=variability,
                seed=heart,
            ).mixture


def steady_noises() -> Iterator[np.ndarray]:
    random = np.random.default_rng(1)
    for pole in (0, 0.9, 0.99, 0.999) * 5:
        yield signal.lfilter([1], [1, -pole], random.normal(size=60 * RATE))


def trains() -> Iterator[np.ndarray]:
    for seed, apart_s in enumerate(np.geomspace(0.5, 4, 10), 100):
        yield from (train(kind, apart_s, seed) for kind in ("clicks", "pops", "beeps", "taps"))


def takes_heart_for_breath(corpus: Corpus, analyze: Analyze, row: Row) -> bool:
    said = analyze(*corpus.audio(row)).breathing_rate_bpm
    return said is not None and said > 0.45 * 60 / float(np.median(np.diff(corpus.times(row))))


def false_rates(corpus: Corpus, analyze: Analyze) -> None:
    print_header("Must give no rate", "Cases", "Gave one")
    for name, cases in (
        ("Simulated held breath, heart at 40 to 180", held_breaths()),
        ("Steady noise", steady_noises()),
        ("Trains of clicks, pops, beeps and taps", trains()),
        (
            "Everyday sounds and speech",
            (corpus.audio_at(row, RATE) for row in corpus.rows("noise") + corpus.rows("speech")),
        ),
    ):
        said = [analyze(audio, RATE).breathing_rate_bpm is not None for audio in cases]
        print_row(name, len(said), sum(said))
    said = [takes_heart_for_breath(corpus, analyze, row) for row in corpus.rows("adults")]
    print_row("Adults' hearts: a rate near half the pulse or above", len(said), sum(said))


def timing(corpus: Corpus, analyze: Analyze) -> None:
    """Noise as quiet as its pauses follows each recording, and stands for a held breath."""
    random = np.random.default_rng(1)
    first, last = [], []
    for row in corpus.rows("breathing"):
        audio, rate = corpus.audio(row)
        spectra = np.abs(signal.stft(audio, nperseg=256)[2])
        floor = np.percentile(spectra, 20, axis=1, keepdims=True)
        noise = signal.stft(random.normal(size=HOLD_S * rate), nperseg=256)[2]
        hold = signal.istft(noise * floor / np.abs(noise).mean())[1]
        rates = analyze(np.concatenate([audio, hold]), rate).rates
        if seconds := [r.time_s for r in rates if r.breathing_rate_bpm]:
            first.append(seconds[0])
            last.append(seconds[-1] - len(audio) / rate)
    print_header("Delay", "Median", "Longest")
    for name, delays in (
        ("To the first reading", first),
        ("From the last breath to the last reading", last),
    ):
        print_row(name, f"{np.median(delays):.0f} s", f"{max(delays):.0f} s")


def seconds_to_play(audio: np.ndarray, sink: gr.basic_block) -> float:
    graph = gr.top_block()
    graph.connect(
        blocks.vector_source_f(audio, True), blocks.head(gr.sizeof_float, 3600 * RATE), sink
    )
    start = time.process_time()
    graph.run()
    return time.process_time() - start


def processor_time() -> None:
    print_header("The block alone, on an hour of", "Processor time")
    for name, breaths in (("breathing", 15), ("a held breath", 0)):
        minute = cardiosep.simulate(60, breaths_per_min=breaths, lung_level=3).mixture
        sinks = (cardiosep.breathing_estimator(), blocks.null_sink(gr.sizeof_float))
        with_block, without = (seconds_to_play(minute, sink) for sink in sinks)
        print_row(name, f"{with_block - without:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument(
        "--run", type=Path, default=ROOT / "breathing-run", help="the folds' weights"
    )
    args = parser.parse_args()
    accuracy(Corpus(args.corpus, validation=None), args.run)
    for table in (false_rates, timing):
        table(Corpus(args.corpus, validation=True), partial(cardiosep.analyze, beats="none"))
    processor_time()


if __name__ == "__main__":
    main()

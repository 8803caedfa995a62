"""The figures of docs/breathing.md."""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import blocks, cardiosep, gr
from scipy import signal

from training.corpus import Corpus, Row

from .tables import print_header, print_row

RATE = 8000
HOLD_S = 40
Analyze = Callable[[np.ndarray, float], "cardiosep.Analysis"]


def print_accuracy(name: str, answers: list[tuple[float | None, float]]) -> None:
    """Right is within 1 a minute, or within 5 % above 20 a minute."""
    right = sum(
        said is not None and abs(said - true) <= max(1, true / 20) for said, true in answers
    )
    silent = sum(said is None for said, _ in answers)
    print_row(name, len(answers), right, len(answers) - right - silent, silent)


def recorded(
    corpus: Corpus, analyze: Analyze, speed: int, **wanted: str
) -> list[tuple[float | None, float]]:
    answers = []
    for row in corpus.rows("breathing", **wanted):
        audio, rate = corpus.audio(row)
        answers.append(
            (analyze(audio, rate * speed).breathing_rate_bpm, speed * float(row["breaths_per_min"]))
        )
    return answers


def simulated(analyze: Analyze, rates: tuple[int, ...]) -> list[tuple[float | None, float]]:
    answers: list[tuple[float | None, float]] = []
    for breaths in rates:
        for heart in (55, 80, 140):
            patient = cardiosep.simulate(
                60, heart_bpm=heart, breaths_per_min=breaths, seed=breaths + heart
            )
            answers.append((analyze(patient.mixture, RATE).breathing_rate_bpm, breaths))
    return answers


def accuracy(corpus: Corpus, analyze: Analyze) -> None:
    print_header("Breathing", "Cases", "Right", "Wrong", "No rate")
    for device in ("Thinklabs", "RRinervas"):
        print_accuracy(f"{device}, 8 to 20 a minute", recorded(corpus, analyze, 1, group=device))
    for speed in (2, 3, 4):
        print_accuracy(
            f"Both at {speed} times the speed, {8 * speed} to {20 * speed}",
            recorded(corpus, analyze, speed),
        )
    for rates in ((6, 7, 9, 14, 16), (23, 27, 33, 39, 46), (52, 59, 66, 73, 80)):
        print_accuracy(f"Simulated patient, {rates[0]} to {rates[-1]}", simulated(analyze, rates))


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


def takes_heart_for_breath(corpus: Corpus, analyze: Analyze, row: Row) -> bool:
    said = analyze(*corpus.audio(row)).breathing_rate_bpm
    return said is not None and said > 0.45 * 60 / float(np.median(np.diff(corpus.times(row))))


def false_rates(corpus: Corpus, analyze: Analyze) -> None:
    print_header("Must give no rate", "Cases", "Gave one")
    for name, cases in (
        ("Simulated held breath, heart at 40 to 180", held_breaths()),
        ("Steady noise", steady_noises()),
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
    parser.add_argument("--method", default="guided")
    parser.add_argument("--tuning", action="store_true", help="use the subjects that were tuned on")
    args = parser.parse_args()
    corpus = Corpus(args.corpus, validation=not args.tuning)
    analyze = partial(cardiosep.analyze, method=args.method, beats="none")
    for table in (accuracy, false_rates, timing):
        table(corpus, analyze)
    processor_time()


if __name__ == "__main__":
    main()

"""The table of docs/speed.md. Each figure is a ratio to a peer that is measured in the same run."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.native import kernels
from scipy import signal
from sklearn.decomposition import non_negative_factorization
from threadpoolctl import threadpool_limits

from .live_support import COMMAND
from .tables import print_table

RATE, RANK, ITERATIONS = 8000, 32, 100
TURNS = 7
Rows = Iterator[tuple[str, str, str, str]]


def best_of(repeats: int, *works: Callable[[], object]) -> list[float]:
    """Wall seconds. The works take turns, so that a busy moment hits them alike."""
    best = [np.inf] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            started = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - started)
    return best


def magnitudes(seconds: float) -> np.ndarray:
    values = np.abs(kernels.stft(cardiosep.simulate(seconds).mixture[:-256], 512, 256))
    return values / values.mean()


def numpy_algorithm_1(audio: np.ndarray) -> float:
    """The system paper's algorithm as printed, in float32."""
    data = np.abs(signal.stft(audio, nperseg=512)[2])
    data /= data.mean()
    left, values, right = np.linalg.svd(data, full_matrices=False)
    roots = np.sqrt(values[:RANK])
    bases, gains = np.abs(left[:, :RANK]) * roots, np.abs(right[:RANK]) * roots[:, None]
    for _ in range(ITERATIONS):
        bases *= (data / (bases @ gains + 1e-12)) @ gains.T / gains.sum(axis=1)
        gains *= bases.T @ (data / (bases @ gains + 1e-12)) / bases.sum(axis=0)[:, None]
    is_heart = (bases[:17] ** 2).sum(axis=0) >= 0.85 * (bases**2).sum(axis=0)
    energy = ((bases[:, is_heart] @ gains[is_heart]) ** 2).sum(axis=0)
    envelope = np.interp(np.arange(len(audio)) / 256, np.arange(len(energy)), energy)
    envelope[envelope < 0.2 * envelope.max()] = 0
    correlation = signal.correlate(envelope, envelope)[len(envelope) - 1 :]
    shortest = RATE * 60 // 190
    return 60 * RATE / (shortest + correlation[shortest : RATE * 60 // 40].argmax())


def compared(work: str, ours: float, peer_name: str, peer: float) -> tuple[str, str, str, str]:
    def shown(seconds: float) -> str:
        return f"{seconds:.2f} s" if seconds > 1 else f"{1000 * seconds:.1f} ms"

    return work, shown(ours), f"{peer_name}: {shown(peer)}", f"{peer / ours:.2f}×"


def factorisation() -> Rows:
    data = magnitudes(10)
    start = kernels.svd_start(data, RANK)
    rows, square = np.ascontiguousarray(data), np.ones((1024, 1024), np.float32)

    def scikit_learn() -> None:
        bases, gains = (factor.copy() for factor in start)
        options = {"solver": "mu", "beta_loss": 1, "tol": 0, "max_iter": ITERATIONS}
        non_negative_factorization(rows, bases, gains, RANK, init="custom", **options)

    ours, peer, sgemm, svd = best_of(
        25,
        lambda: kernels.nmf(data, *start, ITERATIONS),
        scikit_learn,
        lambda: square @ square,
        lambda: kernels.svd_start(data, RANK),
    )
    yield compared(
        f"KL-NMF, {data.shape[0]}×{data.shape[1]}, one thread", ours, "scikit-learn", peer
    )
    rate, limit = 8e-9 * data.size * RANK * ITERATIONS / ours, 2e-9 * 1024**3 / sgemm
    yield "The same", f"{rate:.0f} GFLOP/s", f"sgemm: {limit:.0f} GFLOP/s", f"{rate / limit:.0%}"
    yield *compared("The SVD start", svd, "the factorisation", ours)[:3], f"{svd / ours:.0%}"


def threads() -> Rows:
    data = magnitudes(600)
    start, results = kernels.svd_start(data, RANK), {}

    def solve(count: int) -> None:
        results[count] = kernels.nmf(data, *start, ITERATIONS, threads=count)[1]

    one, two = best_of(3, lambda: solve(1), lambda: solve(2))
    same = "the same bits" if np.array_equal(results[1], results[2]) else "ANOTHER RESULT"
    yield compared(f"KL-NMF of 600 s, two threads, {same}", two, "one thread", one)


def streaming() -> Rows:
    audio = cardiosep.simulate(120).mixture

    def processor_time(**options: float) -> float:
        graph = gr.top_block()
        graph.connect(
            blocks.vector_source_f(audio),
            cardiosep.stft_windower(512, 256),
            cardiosep.nmf_separator(hop=256, **options),
            cardiosep.hr_estimator(hop=256),
        )
        started = time.process_time()
        graph.run()
        return time.process_time() - started

    warm, cold = processor_time(), processor_time(tolerance=0)
    yield compared("`rolloff`, 120 s streamed, processor time", warm, "cold starts", cold)


class Usage(NamedTuple):
    wall_s: float
    processor_s: float
    peak_mb: float


def usage_of(*words: object, command: str = COMMAND) -> Usage:
    # Through GNU time: a child's peak memory starts from that of the process it forks from.
    with tempfile.NamedTemporaryFile("r") as report, tempfile.TemporaryDirectory() as out:
        timer = ["/usr/bin/time", "-o", report.name, "-f", "%e %U %S %M"]
        analysis = [command, "analyze", *map(str, words), "--out", out]
        subprocess.run([*timer, *analysis], check=True, stdout=subprocess.DEVNULL)
        wall, user, system, peak_kb = map(float, report.read().split())
    return Usage(wall, user + system, peak_kb / 1024)


def in_turns(*runs: Callable[[], Usage]) -> list[Usage]:
    """Of each, the turn with the median processor time."""
    turns = [[run() for run in runs] for _ in range(TURNS)]
    by_run = zip(*turns, strict=True)
    return [sorted(each, key=lambda run: run.processor_s)[TURNS // 2] for each in by_run]


def memory_row(long: Usage, short: Usage) -> tuple[str, str, str, str]:
    growth = f"{long.peak_mb / short.peak_mb:.2f}×"
    return "Its peak memory", f"{long.peak_mb:.0f} MB", f"6 minutes: {short.peak_mb:.0f} MB", growth


def long_files(before: str | None = None) -> Rows:
    for rate in (RATE, 44100):
        audio = cardiosep.simulate(360, rate).mixture
        with tempfile.TemporaryDirectory() as scratch:
            soundfile.write(f"{scratch}/short.wav", audio, rate)
            soundfile.write(f"{scratch}/long.wav", np.tile(audio, 10), rate)
            short, hour = usage_of(f"{scratch}/short.wav"), partial(usage_of, f"{scratch}/long.wav")
            long, *earlier = in_turns(hour, *([partial(hour, command=before)] if before else []))
        work = f"`analyze`, an hour at {rate / 1000:g} kHz, processor time"
        yield compared(work, long.processor_s, "real time", 3600)
        for each in earlier:
            yield compared("The same", long.processor_s, "the earlier build", each.processor_s)
        if rate == RATE:
            windows = np.tile(audio, 10).reshape(-1, 10 * RATE)
            [peer] = best_of(1, partial(lambda each: list(map(numpy_algorithm_1, each)), windows))
            yield compared(
                "The same", long.processor_s, "NumPy's Algorithm 1 on all 360 windows", peer
            )
        yield memory_row(long, short)


def describing() -> Rows:
    audio = cardiosep.simulate(360, murmur=0.5).mixture
    with tempfile.TemporaryDirectory() as scratch:
        soundfile.write(f"{scratch}/short.wav", audio, RATE)
        soundfile.write(path := f"{scratch}/long.wav", np.tile(audio, 10), RATE)
        described, plain = in_turns(partial(usage_of, path, "--describe"), partial(usage_of, path))
        short = usage_of(f"{scratch}/short.wav", "--describe")
    yield compared(
        "An hour at 8 kHz with `--describe`", described.processor_s, "without", plain.processor_s
    )
    yield memory_row(described, short)


def many_files(before: str | None = None) -> Rows:
    with tempfile.TemporaryDirectory() as scratch:
        for index, audio in enumerate(cardiosep.simulate(1000).mixture.reshape(100, -1)):
            for copy in range(10):
                soundfile.write(Path(scratch, f"{index}-{copy}.wav"), audio, RATE)
        one, two = (usage_of(scratch, "--jobs", jobs).wall_s for jobs in (1, 2))
        yield compared("1,000 files of 10 s, `--jobs 2`", two, "`--jobs 1`", one)
        if before:
            earlier = usage_of(scratch, "--jobs", 2, command=before)
            yield compared("The same", two, "the earlier build", earlier.wall_s)


def start_up() -> Rows:
    ours, bare = best_of(
        5,
        lambda: subprocess.run([COMMAND, "--help"], check=True, capture_output=True),
        lambda: subprocess.run([sys.executable, "-c", "import gnuradio.gr"], check=True),
    )
    yield compared("`cardiosep --help`", ours, "importing GNU Radio", bare)


def main() -> None:
    parts = (factorisation, threads, streaming, long_files, describing, many_files, start_up)
    named: dict[str, Callable[..., Rows]] = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=named, default=list(named))
    parser.add_argument("--before", metavar="COMMAND", help="an earlier build's `cardiosep`")
    args = parser.parse_args()
    for part in (long_files, many_files):
        named[part.__name__] = partial(part, args.before)
    warnings.filterwarnings("ignore", module="sklearn")  # 100 iterations are meant not to converge
    print(f"{kernels.simd_target()}, {os.cpu_count()} cores\n")
    with threadpool_limits(1, "blas"):
        rows = (row for name in args.only for row in named[name]())
        print_table(["Work", "Measured", "Peer", "Ratio"], rows)


if __name__ == "__main__":
    main()

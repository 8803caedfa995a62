"""The figures of docs/dissimilarity.md."""

import argparse
import time
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from gnuradio import cardiosep
from gnuradio.cardiosep.methods.dissimilarity_tracker import Beat, DissimilarityTracker
from scipy import signal

from training.corpus import Corpus, Row

from .tables import print_header, print_row

RATE = 8000
TOLERANCE_S = 0.08
NOISE_LEVELS_DB = (10, 5, 0, -5, -10)
Detector = Callable[[np.ndarray, int], list[Beat]]


def on_recording(audio: np.ndarray, rate: int) -> list[Beat]:
    return DissimilarityTracker().process(signal.resample_poly(audio, RATE, rate), last=True)


def after_separation(audio: np.ndarray, rate: int) -> list[Beat]:
    return list(cardiosep.analyze(audio, rate, beats="dissimilarity").beats)


def judge(beats: list[Beat], marks: list[Row]) -> tuple[float, float, float]:
    """Detection F1, the share of detected sounds with the right name, and the F1 of both."""
    true_times = np.array([float(mark["time_s"]) for mark in marks])
    beats = [
        b
        for b in beats
        if true_times.min() - TOLERANCE_S <= b.time_s <= true_times.max() + TOLERANCE_S
    ]
    near = np.abs(true_times[:, None] - [beat.time_s for beat in beats]) <= TOLERANCE_S
    same = np.array([[mark["sound"] == beat.sound for beat in beats] for mark in marks], bool)
    found, named = near.any(axis=1).sum(), (near & same).any(axis=1).sum()
    total = len(marks) + len(beats)
    return 2 * found / total, named / found if found else np.nan, 2 * named / total


def figures(corpus: Corpus, kind: str, detector: Detector, snr_db: float | None) -> list[str]:
    judged = []
    for row in corpus.rows(kind):
        audio, rate = corpus.audio(row)
        if snr_db is not None:
            random = np.random.default_rng(zlib.crc32(row["name"].encode()))
            audio = audio + random.normal(0, audio.std() * 10 ** (-snr_db / 20), len(audio))
        judged.append(judge(detector(audio, rate), corpus.marks(row)))
    return [f"{100 * mean:.1f}" for mean in np.nanmean(judged, axis=0)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    corpus = Corpus(parser.parse_args().corpus, validation=True)
    detectors = {"On the recording": on_recording, "After `guided` separation": after_separation}
    for title, detector in detectors.items():
        print_header(title, "Noise", "Detection F1", "Classification", "Both, F1")
        for kind in ("phone", "children"):
            for snr_db in (None, *NOISE_LEVELS_DB):
                name = f"{kind} ({len(corpus.rows(kind))})" if snr_db is None else ""
                noise = "none" if snr_db is None else f"{snr_db} dB"
                print_row(name, noise, *figures(corpus, kind, detector, snr_db))

    print_header("Sounds with no heart", "Cases", "Gave beats")
    for title, detector in detectors.items():
        gave = [bool(detector(*corpus.audio(row))) for row in corpus.rows("noise")]
        print_row(title, len(gave), sum(gave))

    audio = cardiosep.simulate(600).mixture
    start = time.process_time()
    on_recording(audio, RATE)
    print(f"\nProcessor time: {6 * (time.process_time() - start):.1f} s an hour")


if __name__ == "__main__":
    main()

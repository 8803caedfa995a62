"""What the two halves of the training agree on. They run in different Pythons."""

import argparse
import zlib
from pathlib import Path

ROOT = Path(__file__).parents[2]
SYSTOLE_CELLS, DIASTOLE_CELLS = 16, 24
CELLS = SYSTOLE_CELLS + DIASTOLE_CELLS
# The middle of each cell: 0 is the centre of S1, 1 that of S2, and 2 that of the next S1.
PHASES = [(cell + 0.5) / SYSTOLE_CELLS for cell in range(SYSTOLE_CELLS)]
PHASES += [1 + (cell + 0.5) / DIASTOLE_CELLS for cell in range(DIASTOLE_CELLS)]
TIMINGS = ("systolic", "diastolic", "both")
UNKNOWN = -1
FOLDS = ("0", "1", "2", "3")
SOURCES = ("CirCor", "CinC2016-b", "BMD-HS")


def fold_of(subject: str) -> str:
    return FOLDS[zlib.crc32(subject.encode()) % len(FOLDS)]


def run_folder(separated: bool) -> Path:
    return ROOT / "murmur-run" / ("separated" if separated else "recorded")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Train the murmur network.")
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--clips", type=int, default=30000, help="to train on")
    parser.add_argument("--steps", type=int, default=2000)
    parser.add_argument(
        "--without",
        nargs="+",
        choices=(*FOLDS, *SOURCES),
        help="leave out each of these folds or sources in turn, and write the weights into "
        "murmur-run, for the benchmark",
    )
    parser.add_argument(
        "--separated", action="store_true", help="with --without: hear the separated heart sound"
    )
    parser.add_argument("--weights", type=Path, default=ROOT / "lib/kernels/murmur/murmur.weights")
    args = parser.parse_args()
    if args.separated and not args.without:
        parser.error("--separated is only for comparison: give --without too")
    return args

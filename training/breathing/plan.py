"""What the two halves of the training agree on. They run in different Pythons."""

import argparse
import zlib
from pathlib import Path

ROOT = Path(__file__).parents[2]
STEPS_PER_S = 10
BANDS = 16
FOLDS = 3


def fold_of(subject: str, subjects: list[str]) -> int:
    """The subjects are dealt out evenly, in an order that their names' hash gives."""
    return sorted(set(subjects), key=lambda name: zlib.crc32(name.encode())).index(subject) % FOLDS


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Train the breathing network.")
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument(
        "--run",
        type=Path,
        default=ROOT / "breathing-run",
        help="for the examples and the folds' weights",
    )
    parser.add_argument("--clips", type=int, default=1500, help="made-up recordings")
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument(
        "--fold",
        type=int,
        choices=range(FOLDS),
        help="leave these subjects out, and write the weights into the run's folder",
    )
    parser.add_argument(
        "--weights", type=Path, default=ROOT / "lib/kernels/breathing/breath.weights"
    )
    return parser.parse_args()

"""What the two halves of the training agree on. They run in different Pythons."""

import argparse
import zlib
from pathlib import Path

ROOT = Path(__file__).parents[2]
RUN = ROOT / "lung-sounds-run"
# A frame's features, as lib/kernels/lung_sounds/lung_features.h lays them out.
ROWS, PLANES, MOMENTS, BANDS = 64, 6, 8, 8
FEATURES = ROWS * PLANES + MOMENTS * BANDS + BANDS
STORED_SCALE = 20  # they are stored as bytes
STEP_FRAMES, STEP_SAMPLES = 4, 256  # at 4 kHz
STEPS = 128  # of a clip
LENGTH = STEPS * STEP_SAMPLES
WHEEZE, CRACKLES, BREATHING = range(3)
MOST_BREATHS = 16
FOLDS = (0, 1, 2)
VOICES = ("voice0", "voice2", "voice4")


def fold_of(subject: str) -> int:
    """Each fold has one of the recorded voices."""
    return VOICES.index(subject) if subject in VOICES else zlib.crc32(subject.encode()) % len(FOLDS)


def fold_weights(fold: int, masks: bool) -> Path:
    return RUN / f"without-{fold}{'' if masks else '-no-masks'}.weights"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Train the lung sound network.")
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--clips", type=int, default=24000, help="to train on")
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument(
        "--without",
        nargs="+",
        type=int,
        choices=FOLDS,
        help=f"leave out each of these folds in turn, and write the weights into {RUN.name}, "
        "for the benchmark",
    )
    parser.add_argument(
        "--no-masks", action="store_true", help="with --without: do without the guide's masks"
    )
    parser.add_argument(
        "--weights", type=Path, default=ROOT / "lib/kernels/lung_sounds/lung_sounds.weights"
    )
    parser.add_argument(
        "--reference", type=Path, default=ROOT / "python/cardiosep/qa/engine/lung_reference.txt"
    )
    args = parser.parse_args()
    if args.no_masks and not args.without:
        parser.error("--no-masks is only for comparison: give --without too")
    return args

"""`cardiosep learn-dictionary`: a heart dictionary for the clusters method."""

import argparse
import sys
from pathlib import Path

from ..common.text import printable
from . import UsageError

MOST_S = 60
DEFAULT_SIZE = 64


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        type=Path,
        metavar="FILE_OR_FOLDER",
        help=f"recordings of heart sound alone; the first {MOST_S} s of each are used",
    )
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="the dictionary, for --dictionary"
    )
    parser.add_argument(
        "--size", type=int, default=DEFAULT_SIZE, metavar="N", help="the most entries (%(default)s)"
    )
    parser.add_argument("--credit", default="", metavar="TEXT", help="stored in the dictionary")


def run(args: argparse.Namespace) -> int:
    from ..batch.inputs import find_recordings
    from ..batch.outcome import Outcome
    from ..methods import heart_dictionary
    from ..recordings.excerpt import read_excerpt

    if args.size < 1:
        raise UsageError(f"--size must be at least 1, not {args.size}")
    if args.out.exists() and not heart_dictionary.is_one(args.out):
        raise UsageError(f"--out would replace {args.out}, which is not a heart dictionary")
    paths, failures = find_recordings(args.inputs)
    learned = []
    for path in paths:
        try:
            learned.append(heart_dictionary.patterns(read_excerpt(path, MOST_S)))
        except ValueError as error:
            failures.append(Outcome(path, error=str(error)))
    for failure in failures:
        print(printable(f"cardiosep: {failure.path}: {failure.error}"), file=sys.stderr)
    if not learned:
        print("cardiosep: no recording to learn from; nothing was written", file=sys.stderr)
        return 1
    spectra = heart_dictionary.condense(learned, args.size)
    args.out.parent.mkdir(parents=True, exist_ok=True)
    heart_dictionary.save(args.out, spectra, args.credit)
    counts = f"{spectra.shape[1]} entries from {len(learned)} of {len(paths)} recordings"
    print(f"{printable(args.out)}: {counts}")
    return 1 if failures else 0

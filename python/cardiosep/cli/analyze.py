"""`cardiosep analyze`: recordings to result folders."""

import argparse
import sys
from pathlib import Path

from .options import add_settings, settings_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR")
    add_settings(parser)


def run(args: argparse.Namespace) -> int:
    from ..pipeline import analyze_chunks
    from ..recordings import RecordingError, open_recording
    from ..results import ResultFolder

    settings, status = settings_from(args), 0
    for path in args.inputs:
        try:
            recording = open_recording(path)
            with ResultFolder(args.out / path.stem, recording.sample_rate, settings) as folder:
                analyze_chunks(recording.chunks(), recording.sample_rate, settings, folder)
                print(path, folder.finish(recording.warnings)["heart_rate_bpm"])
        except (RecordingError, OSError) as error:
            print(f"cardiosep: {path}: {error}", file=sys.stderr)
            status = 1
    return status

"""`cardiosep demo`: a simulated patient through the whole chain."""

import argparse
from pathlib import Path

from ..common.constants import ANALYSIS_RATE, NOTICE

DURATION_S, HEART_BPM, BREATHS_PER_MIN = 40, 72, 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("demo-output"),
        metavar="DIR",
        help="where the files go (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    import contextlib
    import io
    import json

    import numpy as np
    import soundfile

    from ..api import simulate
    from ..batch.folders import assign_folders
    from . import main

    patient = simulate(DURATION_S, heart_bpm=HEART_BPM, breaths_per_min=BREATHS_PER_MIN)
    args.out.mkdir(parents=True, exist_ok=True)
    recording = args.out.absolute() / "simulated-patient.wav"
    soundfile.write(recording, patient.mixture, ANALYSIS_RATE)
    with contextlib.redirect_stdout(io.StringIO()):
        if status := main(["analyze", str(recording), f"--out={args.out}", "--report", "--redo"]):
            return status

    folder = assign_folders([recording], args.out)[recording]
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    beats = [beat.time_s for beat in patient.beats if beat.sound == "S1"]
    print(f"A simulated patient, {DURATION_S} s. Rates are a minute.")
    for kind, truth in (("heart", 60 / np.diff(beats).mean()), ("breathing", BREATHS_PER_MIN)):
        rate = summary[f"{kind}_rate_bpm"]
        found = f"{rate:.1f}" if rate else f"none ({summary[f'{kind}_rate_reason']})"
        print(f"  {kind + ' rate':15} true {truth:.1f}   estimated {found}")
    names = ", ".join(sorted(path.name for path in folder.glob("[!.]*")))
    print(f"Files in {folder.resolve()}:\n  {names}")
    print(f"Open in a browser: {(folder / 'report.html').resolve().as_uri()}\n{NOTICE}")
    return 0

"""`cardiosep demo`: three simulated patients through the whole chain."""

import argparse
import contextlib
import io
import json
from pathlib import Path
from typing import Any

from ..common.constants import ANALYSIS_RATE, NOTICE

DURATION_S, HEART_BPM, BREATHS_PER_MIN, MURMUR, ADDED = 40, 72, 15, 0.9, 0.6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("demo-output"),
        metavar="DIR",
        help="where the files go (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    import numpy as np

    from ..api import simulate
    from ..engine.readings import asked_for, notices_of
    from ..results.remarks import remarks_on

    args.out.mkdir(parents=True, exist_ok=True)
    plain = simulate(DURATION_S, heart_bpm=HEART_BPM, breaths_per_min=BREATHS_PER_MIN)
    other = simulate(DURATION_S, heart_bpm=HEART_BPM, murmur=MURMUR, seed=2)
    third = simulate(DURATION_S, heart_bpm=HEART_BPM, wheeze=ADDED, crackles=ADDED, seed=3)
    patients = {"simulated-patient": plain, "simulated-murmur": other, "simulated-wheeze": third}
    status, folders = _analyze(patients, args.out)
    if status:
        return status

    folder = folders[0]
    summary, *others = (json.loads((each / "summary.json").read_bytes()) for each in folders)
    beats = [beat.time_s for beat in plain.beats if beat.sound == "S1"]
    print(f"A simulated patient, {DURATION_S} s. Rates are a minute.")
    for kind, truth in (("heart", 60 / np.diff(beats).mean()), ("breathing", BREATHS_PER_MIN)):
        rate = summary[f"{kind}_rate_bpm"]
        found = f"{rate:.1f}" if rate else f"none ({summary[f'{kind}_rate_reason']})"
        print(f"  {kind + ' rate':15} true {truth:.1f}   estimated {found}")
    for kind in ("rhythm", "murmur", "added_sounds"):
        print(f"  {kind.replace('_', ' '):15} {_word(summary, kind)}")
    openings = {
        "murmur": "A second one, with a murmur in systole.",
        "added_sounds": "A third, with a wheeze and crackles.",
    }
    for (kind, opening), each in zip(openings.items(), others, strict=True):
        print(opening)
        print(f"  {kind.replace('_', ' '):15} {_word(each, kind)}: {remarks_on(each)[kind]}")
    names = ", ".join(sorted(path.name for path in folder.glob("[!.]*")))
    print(f"Files in {folder.resolve()}:\n  {names}")
    first, second, last = ((each / "report.html").resolve().as_uri() for each in folders)
    print(f"Open in a browser: {first}\nThe second patient: {second}\nThe third: {last}")
    print(*notices_of(asked_for(describe=True)), NOTICE, sep="\n")
    return 0


def _analyze(patients: dict[str, Any], out: Path) -> tuple[int, list[Path]]:
    """Writes their recordings. Returns the status of `analyze`, and their result folders."""
    import soundfile

    from ..batch.folders import assign_folders
    from . import main

    recordings = [out.absolute() / f"{name}.wav" for name in patients]
    for path, patient in zip(recordings, patients.values(), strict=True):
        soundfile.write(path, patient.mixture, ANALYSIS_RATE)
    flags = [f"--out={out}", "--describe", "--report", "--redo"]
    with contextlib.redirect_stdout(io.StringIO()):
        status = main(["analyze", *map(str, recordings), *flags])
    folders = assign_folders(recordings, out)
    return status, [folders[path] for path in recordings]


def _word(summary: dict[str, Any], kind: str) -> str:
    return summary[kind] or f"not judged ({summary[f'{kind}_reason']})"

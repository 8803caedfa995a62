"""The page's size and speed in Chromium, and how closely it agrees with `cardiosep analyze`."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import cardiosep

from training.corpus import is_validation, read_table

from .live_support import COMMAND
from .tables import print_table

sys.path.append(str(Path(__file__).parents[1] / "python/cardiosep/qa/support"))
from analysing_page import Page, built_page, differences, page_on_a_phone

SECONDS = 600


def pace(page: Page, scratch: Path, rate: int, describe: bool) -> tuple[str, str, str]:
    """From choosing the file to its finished charts."""
    path = scratch / "long.wav"
    soundfile.write(path, np.tile(cardiosep.simulate(SECONDS / 5, rate).mixture, 5), rate)
    spent_s = []
    for _ in range(3):
        page.load()
        if describe:
            page.click("describe")
        started_s = time.perf_counter()
        page.open(path)
        spent_s.append(time.perf_counter() - started_s)
        assert page["heart-rate"].text.isdigit(), page["message"].text
    work = f"{rate / 1000:g} kHz" + describe * ", with murmurs and lung sounds"
    return work, f"{np.median(spent_s):.1f} s", f"{SECONDS / np.median(spent_s):.0f}×"


def agreement(page: Page, scratch: Path, corpus: Path) -> None:
    rows = filter(is_validation, read_table(corpus / "index.csv"))
    paths = [corpus / row["set"] / f"{row['name']}.flac" for row in rows]
    found = {}
    for kind in sorted({path.parent for path in paths if path.exists()}):
        chosen, out = [path for path in paths if path.parent == kind], scratch / "out"
        subprocess.run([COMMAND, "analyze", *chosen, "--out", out], check=True, capture_output=True)
        page.load()
        for path in chosen:
            page.open(path)
            found[path] = differences(page.save(scratch / "saved"), out / path.stem)
            shutil.rmtree(scratch / "saved")
            if found[path][0] > 0.1 or found[path][1] > -80:
                print(f"{kind.name}/{path.name}: {found[path]}", flush=True)
        shutil.rmtree(out)
    bpm, levels_db = np.transpose(list(found.values()))
    print(
        f"{len(found)} validation recordings. Rates differ by at most {bpm.max():.2f}, and "
        f"audio by {np.median(levels_db):.0f} dB in the median, {levels_db.max():.0f} dB at most."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, help="also compare the two on these recordings")
    args = parser.parse_args()
    print(f"index.html has {built_page().stat().st_size / 1e6:.2f} MB.\n")
    with tempfile.TemporaryDirectory() as scratch, page_on_a_phone() as page:
        cases = ((8000, False), (44100, False), (8000, True))
        rows = (pace(page, Path(scratch), *case) for case in cases)
        print_table([f"{SECONDS} s at", "Takes", "Times real time"], rows)
        if args.corpus:
            agreement(page, Path(scratch), args.corpus.resolve())


if __name__ == "__main__":
    main()

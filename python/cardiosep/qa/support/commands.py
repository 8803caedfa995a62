"""Running the `cardiosep` command as a user does."""

import csv
import functools
import json
import re
import subprocess
import sys
import time
from pathlib import Path

import soundfile
from gnuradio.cardiosep import simulate

COMMAND = [
    sys.executable,
    "-c",
    "import sys; from gnuradio.cardiosep.cli import main; sys.exit(main())",
]


def cardiosep(*words, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, timeout=500, **options
    )
    assert "Traceback" not in done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def index_of(out, name="index.csv"):
    with (out / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition, timeout_s=120):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.005)
    return value


def save_patient(path, heart_bpm=72, seconds=8):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    container = "FLAC" if str(path).endswith("flac") else "WAV"
    soundfile.write(path, _mixture(heart_bpm, seconds), 8000, format=container)


@functools.cache
def _mixture(heart_bpm, seconds):
    return simulate(seconds, heart_bpm=heart_bpm).mixture


def text_of(page):
    return re.sub(r"(?s)<(script|style)>.*?</\1>|<[^>]*>", " ", page.read_text())

"""Speech from two synthesisers, since the corpus has only three voices."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from ..guide.features import RATE
from ..guide.shapes import Rng, unit

TALK = (
    "zero one two three four five six seven eight nine breathe in and out now again slowly hold "
    "still good well done mummy no oh hello are you all right where is the room only a moment "
    "more deep open your mouth lean over yes why how many long morning hmm nearly"
)
LANGUAGES = ("en-us", "en-gb", "de", "es", "fr", "it", "pt", "cmn", "hi", "sv")
VARIANTS = (*(f"m{n}" for n in range(1, 8)), *(f"f{n}" for n in range(1, 6)), "klatt", "klatt3")
FLITE_VOICES = ("awb", "rms", "slt", "slt", "kal16")


def _command(rng: Rng, path: Path) -> list[str]:
    pauses = rng.choice(["", ",", "."], 16, p=rng.dirichlet([2, 1, 1]))
    text = " ".join(
        word + pause for word, pause in zip(rng.choice(TALK.split(), 16), pauses, strict=True)
    )
    if rng.random() < 0.4:
        voice = f"{rng.choice(LANGUAGES)}+{rng.choice(VARIANTS)}"
        manner = ["-p", str(rng.integers(15, 99)), "-s", str(rng.integers(90, 190))]
        return ["espeak-ng", "-v", voice, *manner, "-w", str(path), text]
    manner = ["--setf", f"duration_stretch={rng.uniform(0.9, 1.8):.2f}"]
    manner += ["--setf", f"f0_shift={rng.uniform(0.85, 1.5):.2f}"]
    return ["flite", "-voice", rng.choice(FLITE_VOICES), *manner, "-t", text, "-o", str(path)]


def spoken(rng: Rng) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "speech.wav")
        subprocess.run(_command(rng, path), check=True, capture_output=True)
        samples, rate = soundfile.read(path)
    return unit(signal.resample_poly(samples, RATE, rate))

"""The files beside a report, which it links to."""

from pathlib import Path

from ..engine.readings import READINGS

CONTENTS = {
    "input.wav": "the recording, as it arrived",
    "heart.wav": "the heart sound",
    "lung.wav": "the lung sound",
    "noise.wav": "the noise",
    "rates.csv": "the rates at each second",
    "beats.csv": "the time of each S1 and S2",
    "sounds.csv": "their starts and ends",
    "rhythm.csv": "the rhythm at each second",
    "murmur.csv": "the murmur at each second",
    "lung_sounds.csv": "each wheeze, and each run of crackles",
    "added_sounds.csv": "their shares at each second",
    "labels.txt": "labels for Audacity",
    "states.tsv": "labels in CirCor's codes",
    "summary.json": "the figures of this page",
    "origin.json": "the source and the options",
}


def files_in(folder: Path) -> dict[str, str]:
    """What each file holds, by name."""
    contents = dict(CONTENTS)
    for reading in READINGS.values():
        for name in reading.files:
            contents.setdefault(name, reading.label.lower())
    return {name: text for name, text in contents.items() if (folder / name).is_file()}

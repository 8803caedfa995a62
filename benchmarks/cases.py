"""Test cases with known answers, from subjects that nothing was trained on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import cycle
from pathlib import Path

import numpy as np
from scipy import signal

from training.corpus import Corpus, Row
from training.published.sounds import RATE, at_level, heard

from .made_up import crackles, wheezes
from .transplant import at_beat_times

WINDOW_S = 10
R_PEAK_TO_S1_S = 0.07
SPEED_UP = 1.6


@dataclass
class Case:
    audio: np.ndarray
    rate: int
    bpm: float | None = None  # None: there is no heart
    sounds: dict[str, np.ndarray] = field(default_factory=dict)
    each_second: bool = False
    heart: np.ndarray | None = None
    lung: np.ndarray | None = None  # if it is not all of the rest
    alone: str | None = None  # the part that all of the audio belongs in
    systole: np.ndarray | None = None
    references: dict[str, np.ndarray] = field(default_factory=dict)  # for cofactor
    has_ecg: bool = False


Group = Callable[[], Iterator[Case]]


def mean_bpm(beats: np.ndarray, end_s: float) -> float:
    inside = beats[(beats > end_s - WINDOW_S - 1e-6) & (beats <= end_s)]
    return float(60 * (len(inside) - 1) / np.ptp(inside))


class Cases:
    def __init__(self, root: Path, validation: bool | None = True) -> None:
        self.corpus = Corpus(root, validation)

    def groups(self) -> dict[str, Group]:
        rows = self.corpus.rows
        children = partial(self.recordings, "children")
        clean = rows("children", clean="1") + rows("adults", clean="1")
        return {
            "children": children,
            "children with a murmur": partial(children, murmur="1"),
            "adults": partial(self.recordings, "adults"),
            "phone": self.phone,
            **{
                f"hospital {group}": partial(self.recordings, "clinic", group=group)
                for group in sorted({row["group"] for row in rows("clinic")})
            },
            "after exercise": partial(self.rated, "exercise"),
            "valve disease": partial(self.rated, "valves"),
            "teaching clips": partial(self.rated, "teaching", source="Yaseen"),
            "manikin": partial(self.rated, "teaching", source="HLS-CMDS"),
            "INMP441": partial(self.rated, "mems"),
            "adults at rest": partial(self.tracked, 1.0),
            "adults, rate rising": partial(self.tracked, SPEED_UP),
            "fibrillation": partial(self.transplanted, "fibrillation"),
            "fibrillation, a third faster": partial(self.transplanted, "fibrillation", 4 / 3),
            "ectopic beats": partial(self.transplanted, "ectopic"),
            "sinus rhythm": partial(self.transplanted, "sinus"),
            "recorded with an uneven pulse": self.uneven,
            "children with lungs": partial(self.mixtures, rows("children", clean="1", murmur="0")),
            "murmurs with lungs": partial(self.mixtures, rows("children", clean="1", murmur="1")),
            "adults with lungs": partial(self.mixtures, rows("adults", clean="1")),
            "hospitals with lungs": partial(self.mixtures, rows("clinic", clean="1")),
            "speech 10 dB louder": partial(
                self.mixtures, rows("clinic", clean="1"), (10,), "speech"
            ),
            "lungs 10 dB louder": partial(self.mixtures, clean, (10, 10, 10)),
            "white noise 10 dB louder": partial(self.spoiled, white_noise, clean="1"),
            "white noise, unclear hearts": partial(self.spoiled, white_noise, clean="0"),
            "mains hum 10 dB louder": partial(self.spoiled, hum),
            "nothing above 500 Hz": partial(self.spoiled, muffled),
            "another frequency response": partial(self.spoiled, recoloured),
            "no heart": self.no_heart,
        }

    def in_noise(self) -> dict[str, Group]:
        cries = self.corpus.rows("noise", group="Baby cry")
        return {
            "speech": partial(self.three_sources, self.corpus.rows("speech")),
            "crying": partial(self.three_sources, cries),
        }

    def single_sources(self) -> dict[str, Group]:
        """Hearts whose sound above 150 Hz comes and goes with the pulse, and lungs."""
        hearts = partial(self.alone, "heart", pulsing="1")
        return {
            "hospitals": partial(hearts, "clinic"),
            "valve disease": partial(hearts, "valves"),
            "teaching clips": partial(hearts, "teaching", source="Yaseen"),
            "manikin": partial(hearts, "teaching", source="HLS-CMDS"),
            "lungs": partial(self.alone, "lung", "lungs"),
            "simulated wheezes": partial(made_up_lungs, wheezes),
            "simulated crackles": partial(made_up_lungs, crackles),
        }

    def alone(self, part: str, kind: str, **wanted: str) -> Iterator[Case]:
        for row in self.corpus.rows(kind, **wanted):
            yield Case(*self.corpus.audio(row), alone=part)

    def rated(self, kind: str, **wanted: str) -> Iterator[Case]:
        for row in self.corpus.rows(kind, **wanted):
            if row["bpm"]:
                audio, rate = self.corpus.audio(row)
                yield Case(audio[: WINDOW_S * rate], rate, float(row["bpm"]))

    def three_sources(self, noises: list[Row]) -> Iterator[Case]:
        """A heart, lungs and a noise, all equally loud."""
        rng, rows = np.random.default_rng(0), self.corpus.rows
        for row in rows("children", clean="1") + rows("clinic", clean="1"):
            others = (pool[rng.integers(len(pool))] for pool in (rows("lungs"), noises))
            sounds = [heard(self.corpus, each)[: WINDOW_S * RATE] for each in (row, *others)]
            heart, lung, noise = (at_level(each[: min(map(len, sounds))], 0) for each in sounds)
            yield Case(heart + lung + noise, RATE, heart=heart, lung=lung)

    def sounds(self, row: Row, end_s: float = np.inf) -> dict[str, np.ndarray]:
        if row["set"] == "adults":
            found = {"S1": self.corpus.times(row) + R_PEAK_TO_S1_S}
        else:
            found = {name: self.corpus.times(row, (name,)) for name in ("S1", "S2")}
        return {name: times[times < end_s] for name, times in found.items()}

    def recordings(self, kind: str, **wanted: str) -> Iterator[Case]:
        for row in self.corpus.rows(kind, **wanted):
            audio, rate = self.corpus.audio(row)
            sounds = self.sounds(row, WINDOW_S)
            yield Case(audio[: WINDOW_S * rate], rate, mean_bpm(sounds["S1"], WINDOW_S), sounds)

    def phone(self) -> Iterator[Case]:
        """These labels leave beats out and stop early, so the truth is the median interval."""
        for row in self.corpus.rows("phone"):
            (audio, rate), sounds = self.corpus.audio(row), self.sounds(row)
            labelled = audio[: round((sounds["S1"].max() + 1) * rate)]
            yield Case(labelled, rate, 60 / float(np.median(np.diff(sounds["S1"]))), sounds)

    def tracked(self, final_speed: float) -> Iterator[Case]:
        """Whole recordings, judged each second, and played ever faster to stand in for exercise."""
        for row in self.corpus.rows("adults"):
            audio = self.corpus.audio_at(row, RATE)
            length = int(2 * len(audio) / (1 + final_speed))
            read_at = np.linspace(1, final_speed, length).cumsum()
            beats = np.searchsorted(read_at, self.sounds(row)["S1"] * RATE) / RATE
            played = np.interp(read_at, np.arange(len(audio)), audio)
            if length > (WINDOW_S + 1) * RATE:
                yield Case(played, RATE, sounds={"S1": beats}, each_second=True)

    def transplanted(self, rhythm: str, speed: float = 1) -> Iterator[Case]:
        """One person's heart sounds at the beat times of another's ECG."""
        rng, donors = np.random.default_rng(0), self.corpus.rows("clinic", clean="1")
        donors = [row for row in donors if np.diff(self.corpus.times(row)).mean() > 0.6]
        for row, donor in zip(self.corpus.rows("rhythms", group=rhythm), cycle(donors)):
            beats, (audio, rate) = 1 + self.corpus.times(row) / speed, self.corpus.audio(donor)
            audio = at_beat_times(audio, rate, self.corpus.marks(donor), beats, rng)
            yield Case(audio, rate, sounds={"S1": beats}, each_second=True)

    def uneven(self) -> Iterator[Case]:
        """So few recordings have an uneven pulse that those of the training subjects count too."""
        everyone = replace(self.corpus, validation=None)
        for row in everyone.rows("adults") + everyone.rows("clinic"):
            beats = self.sounds(row)["S1"]
            changes = np.abs(np.diff(np.log(np.diff(beats))))
            if float(row["seconds"]) > WINDOW_S + 1 and np.mean(changes > 0.15) >= 0.25:
                yield Case(*everyone.audio(row), sounds={"S1": beats}, each_second=True)

    def with_ecg(self) -> Iterator[Case]:
        """The adults with no ectopic beat, whose variability the ECG gives."""
        for row in self.corpus.rows("adults"):
            beats = self.sounds(row)["S1"]
            if np.abs(np.diff(beats) / np.median(np.diff(beats)) - 1).max() < 0.3:
                audio, rate = self.corpus.audio(row)
                yield Case(audio, rate, 60 / np.diff(beats).mean(), {"S1": beats}, has_ecg=True)

    def mixtures(
        self, rows: list[Row], lungs_db: tuple[int, ...] = (-5, 0, 5), kind: str = "lungs"
    ) -> Iterator[Case]:
        rng, lungs = np.random.default_rng(0), self.corpus.rows(kind)
        for row in rows:
            whole = heard(self.corpus, row)
            for level_db in lungs_db:
                lung = heard(self.corpus, lungs[rng.integers(len(lungs))])
                length = min(len(whole), len(lung), WINDOW_S * RATE)
                heart, sounds = at_level(whole[:length], 0), self.sounds(row, length / RATE)
                mixture = heart + at_level(lung[:length], level_db)
                case = Case(
                    mixture, RATE, mean_bpm(sounds["S1"], length / RATE), sounds, heart=heart
                )
                if row["murmur"] == "1":
                    case.systole = self.systole(row, length)
                if len(whole) > length + 8 * RATE:
                    held, quiet = at_level(whole[length : length + 8 * RATE], 0).reshape(2, -1)
                    breath = at_level(heard(self.corpus, lungs[rng.integers(len(lungs))]), 0)
                    quiet = quiet + breath[: len(quiet)]
                    case.references = {"breath_hold": held, "quiet_recording": quiet}
                yield case

    def systole(self, row: Row, length: int) -> np.ndarray:
        inside = np.zeros(length, bool)
        for mark in self.corpus.marks(row):
            is_s1 = mark["sound"] == "S1"
            inside[int(float(mark["end_s" if is_s1 else "start_s"]) * RATE) :] = is_s1
        return inside

    def spoiled(
        self, spoil: Callable[[Case, np.random.Generator], np.ndarray], **wanted: str
    ) -> Iterator[Case]:
        rng = np.random.default_rng(0)
        for case in self.recordings("children", **wanted):
            yield replace(case, audio=spoil(case, rng))

    def no_heart(self) -> Iterator[Case]:
        for row in self.corpus.rows("noise") + self.corpus.rows("speech"):
            yield Case(*self.corpus.audio(row))


def made_up_lungs(make: Callable[[float, int], np.ndarray]) -> Iterator[Case]:
    return (Case(make(12, seed), RATE, alone="lung") for seed in range(30))


def white_noise(case: Case, rng: np.random.Generator) -> np.ndarray:
    return at_level(case.audio, 0) + at_level(rng.normal(size=len(case.audio)), 10)


def hum(case: Case, rng: np.random.Generator) -> np.ndarray:
    phase = 2 * np.pi * rng.choice([50, 60]) * np.arange(len(case.audio)) / case.rate
    return at_level(case.audio, 0) + at_level(np.sin(phase) + 0.3 * np.sin(3 * phase), 10)


def muffled(case: Case, _: np.random.Generator) -> np.ndarray:
    return signal.resample_poly(signal.resample_poly(case.audio, 1000, case.rate), case.rate, 1000)


def recoloured(case: Case, rng: np.random.Generator) -> np.ndarray:
    """A random gain, with a spread of 8 dB, at each octave."""
    spectrum = np.fft.rfft(case.audio)
    octaves = np.log2(np.fft.rfftfreq(len(case.audio), 1 / case.rate) + 1)
    gains_db = np.interp(octaves, np.arange(4, 12), rng.normal(0, 8, 8))
    return np.fft.irfft(spectrum * 10 ** (gains_db / 20), len(case.audio))

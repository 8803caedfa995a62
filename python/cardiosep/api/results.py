"""The sounds, tables and summary of one analysis."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..engine.readings import formatted, found_in, notices_of
from ..results.csv_files import RateRow, Row, Sound
from ..results.lung_sounds import FILE, LungSound, lung_sounds_in


class Beat(NamedTuple):
    time_s: float
    sound: str
    confidence: float


@dataclass(frozen=True, repr=False)
class Results:
    """What `cardiosep analyze` writes. `noise` is None unless it was separated.

    The sounds are on the input's scale, on which `full_scale` is the loudest that a file can play.
    """

    heart: np.ndarray
    lung: np.ndarray
    noise: np.ndarray | None
    rates: list[RateRow]
    beats: list[Beat]
    summary: dict[str, Any]
    sounds: list[Sound] = field(default_factory=list)
    sample_rate: float = ANALYSIS_RATE
    full_scale: float = 1.0
    tables: dict[str, list[Row]] = field(default_factory=dict, repr=False)  # by CSV file

    def __repr__(self) -> str:
        figures = [
            f"{each.lack.lower()} ({each.reason_in(self.summary)})"
            if (value := self.summary.get(each.figure)) is None
            else f"{each.label.lower()} {formatted(value, 1)}"
            for each in found_in(self.summary)
        ]
        beats = sum(beat.sound == "S1" for beat in self.beats)
        length = f"{len(self.heart) / self.sample_rate:.1f} s at {self.sample_rate:g} Hz"
        figures.append(f"{beats} beats")
        if count := len(self.summary.get("warnings", [])):
            figures.append(f"{count} warning{'s' * (count > 1)} in its summary")
        text = f"<{type(self).__name__} of {length}: {', '.join(figures)}>"
        asked = [each for each in found_in(self.summary) if each.is_on_request]
        return "\n".join([text, *notices_of([each for each in asked if self.summary[each.figure]])])

    @property
    def heart_rate_bpm(self) -> float | None:
        return self.summary["heart_rate_bpm"]

    @property
    def breathing_rate_bpm(self) -> float | None:
        return self.summary["breathing_rate_bpm"]

    @property
    def rhythm(self) -> str | None:
        """Whether the pulse is "steady" or "uneven"."""
        return self.summary["rhythm"]

    @property
    def murmur(self) -> str | None:
        """Whether one is "heard" or "not heard". The summary describes it."""
        if "murmur" not in self.summary:
            raise AttributeError("no murmur was listened for: give describe=True to analyze()")
        return self.summary["murmur"]

    @property
    def lung_sounds(self) -> list[LungSound]:
        """The wheezes and crackles. If there are none, the summary says whether it could judge."""
        if "added_sounds" not in self.summary:
            raise AttributeError(
                "no lung sounds were listened for: give describe=True to analyze()"
            )
        return lung_sounds_in(self.rows_of(FILE))

    @property
    def parts(self) -> dict[str, np.ndarray]:
        noise = {} if self.noise is None else {"noise": self.noise}
        return {"heart": self.heart, "lung": self.lung, **noise}

    def rows_of(self, file: str) -> list[Row]:
        """Those of a CSV file. `rates` and `sounds` come first, since a user may edit them."""
        own: dict[str, Any] = {
            "rates.csv": self.rates,
            "beats.csv": self.sounds,
            "sounds.csv": self.sounds,
        }
        if file in own:
            return [row._asdict() for row in own[file]]
        return self.tables.get(file, [])

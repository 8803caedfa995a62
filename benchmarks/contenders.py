"""The things that are compared, each as a function from a case to its answers."""

import contextlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from gnuradio import cardiosep
from scipy import signal

from .cases import WINDOW_S, Case

CROSSOVER_HZ = 260


@dataclass
class Answer:
    bpm: float | None = None
    each_second: dict[int, float | None] = field(default_factory=dict)
    sounds: dict[str, np.ndarray] | None = None
    heart: np.ndarray | None = None
    lung: np.ndarray | None = None
    summary: dict[str, Any] = field(default_factory=dict)


Contender = Callable[[Case], Answer]


def method(name: str, **options: Any) -> Contender:
    """Only the default method is judged on beats: the others would borrow its detector."""
    beats = "guided" if name == "guided" else "none"

    def answer(case: Case) -> Answer:
        references = case.references if name == "cofactor" else {}
        result = cardiosep.analyze(
            case.audio, case.rate, method=name, beats=beats, **references, **options
        )
        sounds = {
            sound: np.array([beat.time_s for beat in result.beats if beat.sound == sound])
            for sound in ("S1", "S2")
        }
        return Answer(
            result.heart_rate_bpm,
            {row.time_s: row.heart_rate_bpm for row in result.rates},
            sounds if beats == "guided" else None,
            result.heart,
            result.lung,
            result.summary,
        )

    return answer


def crossover(case: Case) -> Answer:
    """A fixed zero-phase filter: all that is low is heart. It gives no rate."""
    low_pass = signal.butter(4, CROSSOVER_HZ, fs=case.rate, output="sos")
    heart = signal.sosfiltfilt(low_pass, case.audio)
    return Answer(heart=heart, lung=case.audio - heart)


def biosppy(case: Case) -> Answer:
    """Its PCG functions at their defaults, at 2 kHz. An exception counts as no answer."""
    from biosppy.signals import pcg, tools

    rate = 2000
    audio = signal.resample_poly(case.audio, rate, case.rate)
    audio = tools.filter_signal(audio, "butter", "bandpass", 2, np.array([25, 400]), rate)[0]
    answer = Answer(sounds={"S1": np.zeros(0), "S2": np.zeros(0)})
    with warnings.catch_warnings(), contextlib.suppress(ValueError, IndexError):
        warnings.simplefilter("ignore")
        peaks, envelope = pcg.find_peaks(audio, rate, filter=False)
        answer.bpm = pcg.get_avg_heart_rate(envelope, rate)[0]
        for end in range(WINDOW_S, len(audio) // rate + 1) if case.each_second else ():
            window = envelope[(end - WINDOW_S) * rate : end * rate]
            answer.each_second[end] = pcg.get_avg_heart_rate(window, rate)[0]
        kinds = np.array(pcg.identify_heart_sounds(peaks, rate)[0])
        answer.sounds = {f"S{kind}": peaks[kinds == kind] / rate for kind in (1, 2)}
    return answer

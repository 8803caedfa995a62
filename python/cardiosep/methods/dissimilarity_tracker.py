"""Both stages of the dissimilarity method, over a stream of any length."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from .cycle_correction import Cycle, agreement, fine_detection
from .dissimilarity import HOP, SAMPLE_RATE, heart_band_spectrogram, rough_detection

PROMINENCE_THRESHOLDS = (0.1, 0.17, 0.27, 0.4)
SHORTEST_AUDIO = SAMPLE_RATE
# Stage II finds cycles in any noise, so they must be very regular, or show in the envelope.
SURE_AGREEMENT = 0.75
LEAST_REPETITION = 0.2
MOST_UNHEARD_CYCLES = 1
UNHEARD_CONFIDENCE = 0.25  # of a heard sound's

WINDOW = 10 * SAMPLE_RATE
STEP = 5 * SAMPLE_RATE
LOOK_AHEAD = SAMPLE_RATE
SAME_SOUND_S = 0.1
LARGEST_SAMPLE = 1e15  # beyond it a spectrum's power overflows


class Beat(NamedTuple):
    time_s: float
    sound: str
    confidence: float


def detect_beats(audio: np.ndarray) -> list[Beat]:
    """The S1 and S2 sounds of one stretch of audio at 8 kHz, in order."""
    if len(audio) < SHORTEST_AUDIO or np.ptp(audio) == 0:
        return []
    audio = audio - audio.mean()
    spectrogram = heart_band_spectrogram(audio)
    times, prominences = rough_detection(audio, spectrogram)
    confidence, cycles = 0.0, []
    for threshold in PROMINENCE_THRESHOLDS:
        sounds = times[prominences >= threshold]
        found = fine_detection(sounds)
        if (fit := agreement(found, len(sounds))) > confidence:
            confidence, cycles = fit, found
    if not cycles:
        return []
    if confidence < SURE_AGREEMENT and _repetition(spectrogram, cycles) < LEAST_REPETITION:
        return []
    return sorted(
        Beat(float(time_s), sound, confidence * (1 if heard else UNHEARD_CONFIDENCE))
        for cycle in _without_long_guesses(cycles)
        for time_s, sound, heard in (
            (cycle.s1, "S1", cycle.s1_heard),
            (cycle.s2, "S2", cycle.s2_heard),
        )
        if 0 <= time_s < len(audio) / SAMPLE_RATE
    )


def _repetition(spectrogram: np.ndarray, cycles: list[Cycle]) -> float:
    """The correlation of the envelope's 40 to 300 ms detail with itself, about one cycle later."""
    envelope = np.sqrt(spectrogram.sum(axis=0))
    detail = uniform_filter1d(envelope, 5) - uniform_filter1d(envelope, 37)
    period = np.median(np.diff([cycle.s1 for cycle in cycles])) * SAMPLE_RATE / HOP
    lags = range(int(0.92 * period), int(1.08 * period) + 1)
    return float(max(detail[lag:] @ detail[:-lag] for lag in lags) / (detail @ detail))


def _without_long_guesses(cycles: list[Cycle]) -> list[Cycle]:
    """Scenario A mends a missed beat; it must not keep a silent heart beating."""
    runs = [list(run) for _, run in groupby(cycles, lambda cycle: cycle.scenario == "A")]
    kept = (run for run in runs if run[0].scenario != "A" or len(run) <= MOST_UNHEARD_CYCLES)
    return [cycle for run in kept for cycle in run]


class DissimilarityTracker:
    """Runs `detect_beats` on the last 10 s every 5 s, and joins the results."""

    def __init__(self) -> None:
        self._audio: np.ndarray = np.empty(0, np.float32)
        self._start = 0  # the stream position of _audio[0]
        self._next_end = WINDOW
        self._settled_s = 0.0
        self._last_beat_s = -np.inf

    def process(self, samples: np.ndarray, last: bool = False) -> list[Beat]:
        """The beats that these samples settle; with `last`, all that remain."""
        usable = np.where(np.abs(samples) < LARGEST_SAMPLE, samples, 0).astype(np.float32)
        self._audio = np.concatenate([self._audio, usable])
        received = self._start + len(self._audio)
        beats = []
        while self._next_end <= received:
            beats += self._settle(self._next_end, self._next_end - LOOK_AHEAD)
            self._next_end += STEP
        if last:
            beats += self._settle(received, received)
        spent = max(0, len(self._audio) - WINDOW)
        self._audio, self._start = self._audio[spent:], self._start + spent
        return beats

    def _settle(self, end: int, until: int) -> list[Beat]:
        start = max(0, end - WINDOW)
        beats = []
        for beat in detect_beats(self._audio[start - self._start : end - self._start]):
            time_s = beat.time_s + start / SAMPLE_RATE
            # Two windows may place the sound at their seam a little differently.
            earliest = max(self._settled_s - SAME_SOUND_S, self._last_beat_s + SAME_SOUND_S)
            if earliest <= time_s < until / SAMPLE_RATE:
                beats.append(beat._replace(time_s=time_s))
                self._last_beat_s = time_s
        self._settled_s = until / SAMPLE_RATE
        return beats

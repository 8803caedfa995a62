"""Labelled heart recordings, and new rhythms spliced from their cycles."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from ..corpus import Corpus, Row
from .features import RATE

# A label is the set of states that a sample may be in, one bit each.
S1, SYSTOLE, S2, DIASTOLE, NO_HEART = 1, 2, 4, 8, 16
ANY_STATE = 31
STORED_RATE = 2 * RATE  # oversampled, so that linear interpolation changes the speed cleanly
FADE = STORED_RATE // 50
MICROPHONE = signal.butter(2, 60, "high", fs=STORED_RATE, output="sos")


@dataclass
class Heart:
    samples: np.ndarray
    labels: np.ndarray
    cycle_starts: np.ndarray
    kind: str  # the corpus's set
    murmur: bool
    pulsing: bool  # nearly all of its sound above 150 Hz is heart
    contrast_db: float  # the heart sounds over diastole


def span(start_s: float, end_s: float) -> slice:
    return slice(max(int(start_s * STORED_RATE), 0), max(int(end_s * STORED_RATE), 0))


def label_sounds(marks: list[Row], length: int) -> np.ndarray:
    labels = np.full(length, DIASTOLE, np.uint8)
    for mark in marks:
        start, end = float(mark["start_s"]), float(mark["end_s"])
        sound, pause = (S1, SYSTOLE) if mark["sound"] == "S1" else (S2, DIASTOLE)
        labels[span(start, end).start :] = pause
        labels[span(start, end)] = sound
    return labels


def second_sound_delay(power: np.ndarray, peaks: np.ndarray) -> float | None:
    """Where S2 follows the R peak in the median beat, if it stands out there."""
    latest = min(0.5, 0.68 * float(np.median(np.diff(peaks))))
    envelope = ndimage.uniform_filter1d(power, STORED_RATE // 25)
    starts = (peaks[:-1] * STORED_RATE).astype(int)
    lags = np.arange(int(0.24 * STORED_RATE), int(latest * STORED_RATE))
    if len(lags) < 100:
        return None
    beat = np.median(envelope[np.minimum(starts[:, None] + lags, len(power) - 1)], axis=0)
    best = int(beat.argmax())
    clear = beat[best] > 3 * max(beat[: best + 1].min(), beat[best:].min())
    return lags[best] / STORED_RATE if clear else None


def label_r_peaks(peaks: np.ndarray, power: np.ndarray) -> np.ndarray:
    """S1 follows the R peak. S2 is machine-labelled where it is clear, else left open."""
    labels = np.full(len(power), DIASTOLE, np.uint8)
    delay = second_sound_delay(power, peaks)
    for peak in peaks:
        if delay is None:
            labels[span(peak + 0.125, peak + 0.24)] = SYSTOLE
            labels[span(peak + 0.24, peak + 0.54)] = SYSTOLE | S2 | DIASTOLE
        else:
            centre = peak + delay
            labels[span(peak + 0.125, centre - 0.06)] = SYSTOLE
            labels[span(centre - 0.06, centre - 0.03)] = SYSTOLE | S2
            labels[span(centre - 0.03, centre + 0.03)] = S2
            labels[span(centre + 0.03, centre + 0.06)] = S2 | DIASTOLE
        labels[span(peak + 0.015, peak + 0.125)] = S1
    return labels


def load_heart(corpus: Corpus, row: Row, labels: np.ndarray | None = None) -> Heart:
    """`labels` are for a recording that has no marks."""
    samples = corpus.audio_at(row, STORED_RATE)
    samples -= samples.mean()
    power = signal.sosfilt(MICROPHONE, samples) ** 2
    if row["set"] == "adults":
        labels = label_r_peaks(corpus.times(row), power)
    elif labels is None:
        labels = label_sounds(corpus.marks(row), len(samples))
    onsets = np.flatnonzero(np.diff((labels == S1).astype(int)) > 0)
    starts = onsets[onsets > 2 * FADE] - 2 * FADE
    sounds = power[(labels == S1) | (labels == S2)].mean()
    contrast_db = 10 * np.log10(sounds / power[labels == DIASTOLE].mean())
    if row["clean"] == "1":
        contrast_db = max(contrast_db, 15)
    samples = (samples / np.sqrt(power.mean())).astype(np.float32)
    murmur, pulsing = row["murmur"] == "1", row["pulsing"] == "1"
    return Heart(samples, labels, starts, row["set"], murmur, pulsing, contrast_db)


def cycle_positions(heart: Heart, cycle: int, stretch: float) -> np.ndarray:
    """The samples of one cycle and its fade-out, with only diastole made longer or shorter."""
    start, end = heart.cycle_starts[cycle : cycle + 2]
    busy = np.flatnonzero(heart.labels[start:end] != DIASTOLE)
    quiet = start + busy[-1] + FADE
    room = end - quiet
    if stretch == 1 or room < 2 * FADE:
        return np.arange(start, end + FADE)
    wanted = max(int((end - start) * stretch) - (quiet - start), FADE) + FADE
    back_and_forth = room - np.abs(np.arange(wanted) % (2 * room) - room)
    return np.concatenate([np.arange(start, quiet), quiet + back_and_forth])


def splice(
    heart: Heart, length: int, rng: np.random.Generator, shuffled: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """`length` samples of the heart's cycles, at times in another rhythm."""
    rhythm = rng.choice(5, p=[0.72, 0.18, 0.05, 0.03, 0.02])
    steady_stretch = np.exp(rng.uniform(-0.4, 0.5))
    swing = rng.uniform(0, 0.35) * (rng.random() < 0.4)
    cycles = len(heart.cycle_starts) - 1
    cycle = int(rng.integers(cycles))
    skipped = int(rng.integers(STORED_RATE))
    samples = np.zeros(skipped + length + 8 * STORED_RATE, np.float32)
    labels = np.zeros(len(samples), np.uint8)
    ramp = np.linspace(0, 1, FADE, dtype=np.float32)
    filled = 0
    while filled < skipped + length:
        fibrillation = np.exp(rng.normal(0, 0.25))
        ectopic = rng.choice([1, 0.65, 1.45], p=[0.7, 0.15, 0.15])
        stretch = (1, steady_stretch, fibrillation, ectopic, 1 + (rng.random() < 0.2))[rhythm]
        positions = cycle_positions(heart, cycle, stretch)[: 8 * STORED_RATE]
        piece = heart.samples[positions] * np.float32(np.exp(rng.normal(0, swing)))
        piece[:FADE] *= ramp
        piece[-FADE:] *= ramp[::-1]
        samples[filled : filled + len(piece)] += piece
        labels[filled : filled + len(piece)] = heart.labels[positions]
        filled += len(piece) - FADE
        cycle = int(rng.integers(cycles)) if shuffled else (cycle + 1) % cycles
    return samples[skipped : skipped + length], labels[skipped : skipped + length]

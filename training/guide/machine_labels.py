"""S1 and S2 for recordings that have no marks, from the half-trained guide and a steady rhythm."""

import numpy as np
import torch
from scipy import ndimage, signal

from ..corpus import Corpus, Row
from .features import HOP, RATE, features, spectra
from .hearts import DIASTOLE, MICROPHONE, S1, S2, STORED_RATE, SYSTOLE, span
from .network import Guide

FRAME_RATE = RATE / HOP
# A slower `bpm` in these sets is the autocorrelation's slip to a half or a third.
SLOWEST_BPM = {"exercise": 80, "valves": 50}
STEADINESS = 50


def steady_beats(evidence: np.ndarray, period: float) -> np.ndarray:
    """The frames of the train that collects the most evidence at about this period."""
    gaps = np.arange(int(0.7 * period), int(1.4 * period) + 1)
    costs = STEADINESS * np.log(gaps / period) ** 2
    totals, earlier = np.log(evidence / 0.2 + 0.1), np.full(len(evidence), -1)
    for frame in range(int(1.1 * period), len(evidence)):
        options = (totals[frame - gaps] - costs)[gaps <= frame]
        totals[frame] += options.max()
        earlier[frame] = frame - gaps[options.argmax()]
    ending = len(evidence) - int(1.1 * period)
    beats = [ending + int(totals[ending:].argmax())]
    while earlier[beats[-1]] >= 0:
        beats.append(earlier[beats[-1]])
    return np.array(beats[::-1])


def machine_labels(guide: Guide, corpus: Corpus, row: Row) -> np.ndarray | None:
    """A label a sample, or None where the guide and the rhythm do not bear each other out."""
    samples = corpus.audio_at(row, STORED_RATE)
    heard = signal.resample_poly(signal.sosfilt(MICROPHONE, samples - samples[0]), 1, 2)
    with torch.no_grad():
        states = guide(torch.from_numpy(features(spectra(heard)))[None]).log_states[0].exp()
    first, _, second = ndimage.gaussian_filter1d(states.numpy()[:, :3], 1.3, axis=0).T

    if float(row["bpm"] or 0) >= SLOWEST_BPM[row["set"]]:
        period, least = 60 * FRAME_RATE / float(row["bpm"]), 0.35
    else:
        peaks, _ = signal.find_peaks(first, height=0.5, distance=13)
        if len(peaks) < 8:
            return None
        period, least = float(np.median(np.diff(peaks))), 0.75
        if 60 * FRAME_RATE / period < SLOWEST_BPM[row["set"]]:
            return None
    beats = steady_beats(first + 0.3 * second, period)
    if first[beats].mean() < least or (first + second)[beats].mean() < 0.55:
        return None

    lags = np.arange(int(0.13 * FRAME_RATE), int(min(0.46 * FRAME_RATE, 0.6 * period)) + 1)
    after = second[beats[:-1, None] + lags].mean(axis=0)
    delay_s = lags[after.argmax()] / FRAME_RATE
    labels = np.full(len(samples), DIASTOLE, np.uint8)
    for centre in beats / FRAME_RATE:
        s2 = centre + delay_s
        labels[span(centre, s2)] = SYSTOLE
        labels[span(s2 - 0.06, s2 + 0.06)] = SYSTOLE | S2 | DIASTOLE
        if after.max() > 0.3:
            labels[span(s2 - 0.022, s2 + 0.022)] = S2
        labels[span(centre - 0.07, centre)] = DIASTOLE | S1
        labels[span(centre, centre + 0.07)] = S1 | SYSTOLE
        labels[span(centre - 0.04, centre + 0.04)] = S1
    return labels

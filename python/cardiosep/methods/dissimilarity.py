"""Stage I of Torre-Cruz et al. (2022): heart sounds are the frames least like all the others."""

import numpy as np
from scipy import signal

from ..native import kernels

SAMPLE_RATE = 8000
FFT_SIZE = 256
HOP = 64
BAND_HZ = (20, 200)
MAGNITUDE_FLOOR = 1e-3  # of the mean: keeps the logarithm of digital silence finite
SHORTEST_GAP_S = 0.15


def heart_band_spectrogram(audio: np.ndarray) -> np.ndarray:
    """Magnitudes (bins, frames) from 20 to 200 Hz, with unit energy and no zeros."""
    hertz = np.fft.rfftfreq(FFT_SIZE, 1 / SAMPLE_RATE)
    band = (hertz >= BAND_HZ[0]) & (hertz <= BAND_HZ[1])
    magnitudes = np.abs(kernels.stft(audio, FFT_SIZE, HOP)[band]).astype(np.float64)
    magnitudes += MAGNITUDE_FLOOR * magnitudes.mean() + np.finfo(np.float32).tiny
    return magnitudes / np.linalg.norm(magnitudes)


def frame_divergence(spectrogram: np.ndarray) -> np.ndarray:
    """The area under each row of the Kullback-Leibler dissimilarity matrix, in O(FT).

    D[i, j] = sum(X[:, i] * log(X[:, i] / X[:, j]) - X[:, i] + X[:, j]) is linear in X[:, j] and
    in its logarithm, so the integral over j can be taken first and D is never formed.
    """
    trapezoid = np.ones(spectrogram.shape[1])
    trapezoid[0] -= 0.5
    trapezoid[-1] -= 0.5
    logarithm = np.log(spectrogram)
    own = (spectrogram * (logarithm - 1)).sum(axis=0) * trapezoid.sum()
    return own - (logarithm @ trapezoid) @ spectrogram + (spectrogram @ trapezoid).sum()


def rough_detection(audio: np.ndarray, spectrogram: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sounds that may be S1 or S2: their times in seconds, and their prominences.

    A typical heart sound has a prominence of 1.
    """
    divergence = frame_divergence(spectrogram)
    level = spectrogram.sum(axis=0)
    # A frame far quieter than the rest is dissimilar too, but it is no heart sound.
    divergence[level < np.median(level)] = divergence.min()
    frames, peaks = signal.find_peaks(
        np.sqrt(divergence - divergence.min()),
        distance=SHORTEST_GAP_S * SAMPLE_RATE / HOP,
        prominence=0,
    )
    if len(frames) == 0:
        return np.empty(0), np.empty(0)
    # Any heart gives a sound a second, so the middle of that many tallest peaks is a typical one.
    tallest = np.argsort(peaks["prominences"])[-max(1, len(audio) // SAMPLE_RATE) :]
    prominences = peaks["prominences"] / np.median(peaks["prominences"][tallest])
    return _loudest_samples(audio, frames) / SAMPLE_RATE, prominences


def _loudest_samples(audio: np.ndarray, frames: np.ndarray) -> np.ndarray:
    offsets = np.arange(-FFT_SIZE // 2, FFT_SIZE // 2)
    spans = np.clip(frames[:, None] * HOP + offsets, 0, len(audio) - 1)
    return spans[np.arange(len(frames)), np.abs(audio[spans]).argmax(axis=1)]

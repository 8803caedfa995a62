"""The guide's input. lib/kernels/guide/guide_features.cc computes the same, frame by frame."""

import numpy as np
from scipy import fft

# The network hears nothing above 2 kHz, so training runs at half the analysis rate: same bins.
RATE = 4000
FFT_SIZE = 256
HOP = 64
BINS = FFT_SIZE // 2
MEMORY_FRAMES = 188  # 3 s
FLOOR = 1e-7
BAND_CENTRES = np.concatenate([np.arange(2, 30), np.geomspace(30, 122, 28)]).astype(np.float32)
TIMING_CENTRES = np.concatenate([np.arange(2, 14, 2), np.geomspace(14, 100, 10)]).astype(np.float32)
BANDS = len(BAND_CENTRES)
INPUTS = 2 * BANDS + 2 * len(TIMING_CENTRES)
WINDOW = np.hanning(FFT_SIZE + 1)[:-1].astype(np.float32)


def triangles(centres: np.ndarray) -> np.ndarray:
    """Bands by bins. They sum to one at every bin, so they spread a mask over the bins."""
    bands = [np.interp(np.arange(BINS), centres, band) for band in np.eye(len(centres))]
    return np.array(bands, np.float32)


SPREAD = triangles(BAND_CENTRES)
# The same triangles gather power, without the two bins that a DC offset reaches.
GATHER = np.ascontiguousarray((SPREAD * (np.arange(BINS) >= 2)).T)
GATHER_PAIRS = np.ascontiguousarray(triangles(TIMING_CENTRES).T[2:-1])


def spectra(samples: np.ndarray) -> np.ndarray:
    """Frames by bins, with frame t centred on sample t * HOP."""
    padded = np.pad(samples.astype(np.float32), FFT_SIZE // 2)
    frames = np.lib.stride_tricks.sliding_window_view(padded, FFT_SIZE)[::HOP]
    return fft.rfft(frames[: len(samples) // HOP] * WINDOW)[:, :BINS]


def recent_sum(values: np.ndarray) -> np.ndarray:
    sums = np.cumsum(values, axis=0, dtype=np.float64)
    sums[MEMORY_FRAMES:] = sums[MEMORY_FRAMES:] - sums[:-MEMORY_FRAMES]
    return sums


def timing(frames: np.ndarray, power: np.ndarray, floor: np.ndarray) -> list[np.ndarray]:
    """The coherence of neighbouring bins. Its angle is where in the frame a band's sound lies,
    and its size how brief the sound is: a valve is, a breath is not."""
    pairs = frames[:, 2:-1] * frames[:, 3:].conj()
    scale = 2 / ((power[:, 2:-1] + power[:, 3:]) @ GATHER_PAIRS + floor)
    real, imaginary = (np.ascontiguousarray(part) for part in (pairs.real, pairs.imag))
    return [2 * (real @ GATHER_PAIRS) * scale + 1, 2 * (imaginary @ GATHER_PAIRS) * scale]


def features(frames: np.ndarray) -> np.ndarray:
    """Each band's log power against the recent total and against its own recent mean; timing."""
    power = frames.real**2 + frames.imag**2
    bands = power @ GATHER
    total = bands.sum(axis=1, keepdims=True)
    audible = total > 0
    count = np.maximum(recent_sum(audible), 1)
    level = np.maximum(recent_sum(total) / count, 1e-30).astype(np.float32)
    relative = np.log(bands / level + np.float32(FLOOR))
    absolute = (relative + np.log(level)) * audible
    contrast = (absolute - recent_sum(absolute) / count) * audible
    columns = [relative / 4 + 2, contrast / 2, *timing(frames, power, level * np.float32(FLOOR))]
    return np.concatenate(columns, axis=1, dtype=np.float32)

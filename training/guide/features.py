"""The guide's input. lib/kernels/guide_features.cc computes the same, frame by frame."""

import numpy as np
from scipy import fft

# The network hears nothing above 2 kHz, so training runs at half the analysis rate: same bins.
RATE = 4000
FFT_SIZE = 256
HOP = 64
BINS = FFT_SIZE // 2
MEMORY_FRAMES = 188  # 3 s
FLOOR = 1e-7
BAND_CENTRES = np.concatenate([np.arange(2, 20), np.geomspace(20, 120, 22)]).astype(np.float32)
BANDS = len(BAND_CENTRES)
WINDOW = np.hanning(FFT_SIZE + 1)[:-1].astype(np.float32)

# Triangles that sum to one at every bin: they spread a mask over the bins.
SPREAD = np.array(
    [np.interp(np.arange(BINS), BAND_CENTRES, band) for band in np.eye(BANDS)], np.float32
)
# The same triangles gather power, without the two bins that a DC offset reaches.
GATHER = (SPREAD * (np.arange(BINS) >= 2)).T.astype(np.float32)


def spectra(samples: np.ndarray) -> np.ndarray:
    """Frames by bins, with frame t centred on sample t * HOP."""
    padded = np.pad(samples.astype(np.float32), FFT_SIZE // 2)
    frames = np.lib.stride_tricks.sliding_window_view(padded, FFT_SIZE)[::HOP]
    return fft.rfft(frames[: len(samples) // HOP] * WINDOW)[:, :BINS]


def recent_sum(values: np.ndarray) -> np.ndarray:
    sums = np.cumsum(values, axis=0, dtype=np.float64)
    sums[MEMORY_FRAMES:] = sums[MEMORY_FRAMES:] - sums[:-MEMORY_FRAMES]
    return sums


def features(power: np.ndarray) -> np.ndarray:
    """Each band's log power against the recent total, and against its own recent mean."""
    bands = power @ GATHER
    total = bands.sum(axis=1, keepdims=True)
    audible = total > 0
    count = np.maximum(recent_sum(audible), 1)
    level = np.maximum(recent_sum(total) / count, 1e-30).astype(np.float32)
    relative = np.log(bands / level + np.float32(FLOOR))
    absolute = (relative + np.log(level)) * audible
    contrast = (absolute - recent_sum(absolute) / count) * audible
    return np.concatenate([relative / 4 + 2, contrast / 2], axis=1, dtype=np.float32)

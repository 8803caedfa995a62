"""The eight numbers by which a component is classified."""

import numpy as np
from scipy import fft, ndimage

from . import ANALYTIC_RATE, banks, cycle

BAND_EDGES_HZ = (50, 200, 400, 1000, 1200, 2000)
SMOOTHING_HZ = 8
COUNT = 8
PEAK_HZ = 0  # the column of the peak frequency


def describe(spectra: np.ndarray, length: int, period: int) -> np.ndarray:
    """A row for each spectrum.

    The columns are the peak frequency, five shares of the power, the standard deviation of the
    S1 intervals in periods, and the autocorrelation envelope after one cycle against its start.
    """
    bins = spectra.shape[1]
    frequencies = banks.frequencies(bins)
    power = np.abs(spectra).astype(np.float64) ** 2
    density = ndimage.uniform_filter1d(power, round(SMOOTHING_HZ * bins / ANALYTIC_RATE))
    bands = np.add.reduceat(power, np.searchsorted(frequencies, BAND_EDGES_HZ[:-1]), axis=1)
    tiny = np.finfo(np.float32).tiny
    intervals = [
        np.diff(cycle.s1_peaks(envelope, period))
        for envelope in np.abs(fft.ifft(spectra)[:, :length])
    ]
    return np.column_stack(
        [
            frequencies[density.argmax(axis=1)],
            bands / (bands.sum(axis=1, keepdims=True) + tiny),
            [each.std() / period if len(each) else 0.0 for each in intervals],
            [
                envelope[cycle.peak_near(envelope, 1, period)] / (envelope[0] + tiny)
                for envelope in cycle.autocorrelation_envelope(spectra)
            ],
        ]
    )

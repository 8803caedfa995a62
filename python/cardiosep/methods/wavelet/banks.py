"""The two wavelet transforms, as frequency responses."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pywt
from scipy import fft

from . import ANALYTIC_RATE

SWT_WAVELET = "bior1.3"
SWT_LEVELS = 6
SWT_RESPONSE_LENGTH = 1024  # longer than the deepest level's filter

CWT_SCALES = 17
CWT_VOICES = 4
CWT_BAND_HZ = (50, 1000)
MORLET_CYCLES = 6  # the centre frequency, in standard deviations of the wavelet's spectrum


class Bank(NamedTuple):
    """A row a sub-band, a column for each of `frequencies`."""

    analysis: np.ndarray
    synthesis: np.ndarray
    below: np.ndarray  # passes what lies under the lowest sub-band
    is_real: bool  # whether the transform has real coefficients


def frequencies(bins: int) -> np.ndarray:
    return np.arange(bins) * (ANALYTIC_RATE / bins)


def morlet(centre_hz: np.ndarray | float, bins: int) -> np.ndarray:
    """The response of the analytic Morlet wavelet."""
    return np.exp(-0.5 * (MORLET_CYCLES * (frequencies(bins) / centre_hz - 1)) ** 2).astype(
        np.float32
    )


@lru_cache(maxsize=2)
def continuous(bins: int) -> Bank:
    """Morlet wavelets, with the least-squares inverse."""
    octaves = (np.arange(CWT_SCALES) - CWT_SCALES // 2) / CWT_VOICES
    centres = np.sqrt(np.prod(CWT_BAND_HZ)) * 2**octaves
    analysis = morlet(centres[:, None], bins)
    coverage = (analysis**2).sum(axis=0)
    # Past the outer scales the inverse fades out, where an exact one would amplify without bound.
    synthesis = analysis / np.maximum(coverage, 1)
    below = np.maximum(1 - coverage, 0) * (frequencies(bins) < centres[0])
    return Bank(analysis, synthesis, below, is_real=False)


@lru_cache(maxsize=2)
def stationary(bins: int) -> Bank:
    """The detail levels of the stationary wavelet transform, deepest first."""
    middle = SWT_RESPONSE_LENGTH // 2
    impulse = np.zeros(SWT_RESPONSE_LENGTH)
    impulse[middle] = 1
    silence = np.zeros_like(impulse)

    def inverse_of(level: int) -> np.ndarray:
        pairs = [(silence, impulse if other == level else silence) for other in range(SWT_LEVELS)]
        return pywt.iswt(pairs, SWT_WAVELET)

    def responses(filters: list[np.ndarray]) -> np.ndarray:
        advance = np.exp(1j * np.pi * middle * np.arange(bins) / bins)
        return (fft.rfft(filters, 2 * bins)[:, :bins] * advance).astype(np.complex64)

    analysis = responses([detail for _, detail in pywt.swt(impulse, SWT_WAVELET, SWT_LEVELS)])
    synthesis = responses([inverse_of(level) for level in range(SWT_LEVELS)])
    return Bank(analysis, synthesis, 1 - (analysis * synthesis).sum(axis=0), is_real=True)

"""A stretch of audio as the sum of its components, each of them a filter."""

import numpy as np
from scipy import fft

from ..segments import RATE
from . import ANALYTIC_RATE, banks, cycle, unmixing

DECIMATION = RATE // ANALYTIC_RATE
# Silence after the audio, so that neither a filter nor a one-cycle autocorrelation wraps round.
PADDING = round((1 + cycle.PEAK_RADIUS) * cycle.LONGEST_PERIOD) + 1


class Components:
    """`filters` has a row a component; `method` is one of `WAVELET_METHODS`."""

    def __init__(self, audio: np.ndarray, method: str) -> None:
        self._samples = len(audio)
        self.length = -(-len(audio) // DECIMATION)
        self._bins = fft.next_fast_len(self.length + PADDING, real=True)
        self.spectrum = self.spectrum_of(audio)
        transform, analysis = method.split("-")
        self.bank = {"swt": banks.stationary, "cwt": banks.continuous}[transform](self._bins)
        self._s1_envelope = cycle.s1_envelope(self.spectrum, self.length)
        self.period = cycle.mean_period(self._s1_envelope)
        unmix = self._unmixing(analysis)
        # To a component by its row of the matrix, and back by its column of the inverse.
        outward = unmix.astype(np.complex64) @ self.bank.analysis
        self.filters = outward * (np.linalg.inv(unmix).T.astype(np.complex64) @ self.bank.synthesis)

    def spectrum_of(self, audio: np.ndarray) -> np.ndarray:
        return fft.rfft(audio, DECIMATION * self._bins)[: self._bins]

    def filtered(self, response: np.ndarray) -> np.ndarray:
        """The audio, at its own rate, through a sum of `filters`."""
        return fft.irfft(response * self.spectrum, DECIMATION * self._bins)[: self._samples]

    def _unmixing(self, analysis: str) -> np.ndarray:
        bands = fft.ifft(self.bank.analysis * self.spectrum)[:, : self.length]
        if analysis == "sobi":
            return unmixing.sobi(bands, cycle.sobi_lags(self.spectrum, self.period, self.length))
        if analysis == "pica":
            return unmixing.pica(
                bands, *cycle.same_phase_pairs(cycle.s1_peaks(self._s1_envelope, self.period))
            )
        # The real and imaginary parts of an analytic signal each have the real signal's covariance.
        return unmixing.pca(np.hstack([bands.real, bands.imag]) if self.bank.is_real else bands)

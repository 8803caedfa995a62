"""The cardiac cycle as the wavelet methods need it. Times are in samples at 2 kHz."""

import numpy as np
from scipy import fft

from . import ANALYTIC_RATE
from .banks import morlet

S1_SCALE_HZ = 82  # the middle of the paper's 75-90 Hz
SHORTEST_PERIOD = ANALYTIC_RATE * 60 // 220
LONGEST_PERIOD = ANALYTIC_RATE * 60 // 35
S1_SEARCH = (0.7, 1.3)  # periods after the previous S1
PEAK_RADIUS = 0.2  # periods either side of a multiple of the period

SOBI_CYCLES = 3
SOBI_LAG_STEP = 3  # 1.5 ms, half a cycle at 330 Hz
SOBI_LAG_REACH = 20  # 10 ms, half a cycle at 50 Hz


def s1_envelope(spectrum: np.ndarray, length: int) -> np.ndarray:
    return np.abs(fft.ifft(spectrum * morlet(S1_SCALE_HZ, len(spectrum)))[:length])


def mean_period(envelope: np.ndarray) -> int:
    """The lag, within the range of heart rates, at which the envelope is most like itself."""
    size = fft.next_fast_len(len(envelope) + LONGEST_PERIOD + 1, real=True)
    likeness = fft.irfft(np.abs(fft.rfft(envelope - envelope.mean(), size)) ** 2, size)
    return SHORTEST_PERIOD + int(likeness[SHORTEST_PERIOD : LONGEST_PERIOD + 1].argmax())


def s1_peaks(envelope: np.ndarray, period: int) -> np.ndarray:
    """The tallest point of the first cycle, then the tallest 0.7 to 1.3 periods after each."""
    earliest, latest = (round(share * period) for share in S1_SEARCH)
    peaks = [int(envelope[:period].argmax())]
    while peaks[-1] + period < len(envelope):
        start = peaks[-1] + earliest
        peaks.append(start + int(envelope[start : peaks[-1] + latest].argmax()))
    return np.array(peaks)


def autocorrelation_envelope(spectra: np.ndarray) -> np.ndarray:
    """The magnitude of the analytic autocorrelation, along the last axis."""
    return np.abs(fft.ifft(np.abs(spectra) ** 2))


def peak_near(envelope: np.ndarray, cycles: int, period: int) -> int:
    """Equation 16: the lag of the autocorrelation envelope's maximum near `cycles` periods."""
    radius = round(PEAK_RADIUS * period)
    start = max(cycles * period - radius, 0)
    return start + int(envelope[start : cycles * period + radius + 1].argmax())


def sobi_lags(spectrum: np.ndarray, period: int, length: int) -> np.ndarray:
    """Equation 17: lags 1.5 ms apart, within 10 ms of the peaks of the first three cycles."""
    envelope = autocorrelation_envelope(spectrum)
    peaks = [
        peak_near(envelope, cycles, period)
        for cycles in range(SOBI_CYCLES + 1)
        if cycles * period < length
    ]
    grid = np.arange(SOBI_LAG_STEP, length, SOBI_LAG_STEP)
    return grid[np.abs(grid[:, None] - peaks).min(axis=1) <= SOBI_LAG_REACH]


def same_phase_pairs(peaks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Equation 19: samples, and those at the same phase of the next beat, however long it is."""
    if len(peaks) < 3:
        return np.zeros(0, int), np.zeros(0, int)
    now = np.arange(peaks[0], peaks[-2])
    return now, np.interp(now, peaks[:-1], peaks[1:]).round().astype(int)

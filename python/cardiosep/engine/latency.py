"""How long the resamplers keep audio back."""

from functools import cache

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..native import kernels

TRIED_S = 1.5
STEP_S = 0.001


@cache
def resampling_delay_s(sample_rate: float) -> float:
    """The longest wait on the way to the analysis rate, and the longest on the way back."""
    ways = ((sample_rate, ANALYSIS_RATE), (ANALYSIS_RATE, sample_rate))
    return sum(_longest_wait_s(*way) for way in ways) if sample_rate != ANALYSIS_RATE else 0.0


def _longest_wait_s(from_rate: float, to_rate: float) -> float:
    """Measured, since the library works in blocks whose size it does not tell."""
    resampler = kernels.resampler(from_rate, to_rate)
    step = np.zeros(max(1, round(STEP_S * from_rate)), np.float32)
    counts = [len(resampler.process(step)) for _ in range(round(TRIED_S * from_rate / len(step)))]
    given_s = np.arange(1, len(counts) + 1) * len(step) / from_rate
    return float(np.max(given_s - np.cumsum(counts) / to_rate))

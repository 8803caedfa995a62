"""Judging what reaches an ear."""

import numpy as np
import pytest
from listening import HEART_BPM
from scipy import signal


def assert_sounds_like_a_heart(samples, rate, higher):
    """Loud but not clipped, at the heart's pitch or above it, and with the patient's pulse."""
    assert 0.15 < np.abs(samples).max() < 1
    hertz, power = signal.welch(samples, rate, nperseg=rate // 10)
    assert (hertz[power.argmax()] > 200) == higher
    envelope = (
        np.abs(samples[: len(samples) // (rate // 50) * (rate // 50)])
        .reshape(-1, rate // 50)
        .mean(1)
    )
    repeats = np.correlate(envelope, envelope, "full")[len(envelope) - 1 :]
    assert 60 * 50 / (30 + repeats[30:70].argmax()) == pytest.approx(HEART_BPM, rel=0.15)

"""Every C++ analysis block refuses a value out of range, and says which and why."""

import pytest
from gnuradio import cardiosep

NAN = float("nan")
WRONG = {
    "stft_windower": {"fft_size": [0, 500, 16384, -512], "hop": [0, -1, 257]},
    "inverse_stft": {"fft_size": [3], "hop": [0, 300]},
    "nmf_separator": {
        "sample_rate": [0, NAN],
        "fft_size": [100],
        "hop": [0],
        "components": [1, 129],
        "iterations": [0],
        "sparsity": [-1, NAN],
        "tolerance": [-0.1, 2],
        "window_s": [0, 601],
        "step_s": [0, 11],
        "cutoff_hz": [0, 4001],
        "heart_share": [1.1],
        "refinement": [-1],
        "threads": [0],
    },
    "hr_estimator": {
        "sample_rate": [999],
        "hop": [0],
        "min_bpm": [0, NAN],
        "max_bpm": [30, 1000],
        "window_s": [1, 16],
        "min_confidence": [2],
        "threshold": [-1],
        "min_periodicity": [2],
    },
    "beat_detector": {"sample_rate": [0], "min_confidence": [-1]},
    "conditioner": {"sample_rate": [0, 200000, NAN]},
    "residual": {"parts": [0, 9]},
    "analyzer": {"sample_rate": [0], "min_bpm": [5], "min_confidence": [3]},
    "simulated_patient": {
        "sample_rate": [0],
        "heart_bpm": [10, 300],
        "variability": [1],
        "breaths_per_min": [-1],
        "lung_level": [11],
        "murmur": [2],
        "noise": [-1],
        "duration_s": [-1, NAN],
    },
}


@pytest.mark.parametrize("block", WRONG)
def test_the_error_names_the_parameter_and_its_range(block):
    for name, values in WRONG[block].items():
        for value in values:
            with pytest.raises(ValueError, match=rf"^{name}.* from [\d.]+ to [\d.e+]+, not "):
                getattr(cardiosep, block)(**{name: value})


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(ValueError, match="method must be one of guided, rolloff"):
        cardiosep.analyzer(method="best")

"""Spectral patterns of isolated heart sounds, for the spectral correlation of `clusters`."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..native import kernels
from . import model_file
from .factors import random_start, unit_columns, unit_mean, usable_example

KIND = "heart dictionary"
SHIPPED = model_file.DATA_FOLDER / "heart_dictionary.npz"
FFT_SIZE = 512
HOP = FFT_SIZE // 2
BINS = FFT_SIZE // 2 + 1
PATTERNS_PER_RECORDING = 2
ITERATIONS = 50


def patterns(heart: np.ndarray) -> np.ndarray:
    """The NMF bases of one heart recording at 8 kHz, as unit columns."""
    magnitudes = unit_mean(np.abs(kernels.stft(usable_example(heart), FFT_SIZE, HOP)))
    bases, _ = kernels.nmf(
        magnitudes, *random_start(magnitudes, PATTERNS_PER_RECORDING), ITERATIONS
    )
    return unit_columns(bases)


def condense(learned: Sequence[np.ndarray], size: int) -> np.ndarray:
    """At most `size` entries for the patterns of many recordings: their k-means centres."""
    from scipy.cluster.vq import kmeans2

    pooled = np.hstack(learned)
    if pooled.shape[1] <= size:
        return pooled
    start = pooled.T[np.linspace(0, pooled.shape[1] - 1, size).round().astype(int)]
    with warnings.catch_warnings():
        # Repeated recordings leave clusters empty; those are dropped below.
        warnings.simplefilter("ignore", UserWarning)
        centres, members = kmeans2(pooled.T, start, iter=30, minit="matrix")
    return unit_columns(centres[np.unique(members)].T)


def save(path: Path, spectra: np.ndarray, credit: str) -> None:
    model_file.save(path, KIND, credit, {"spectra": spectra.astype(np.float32)})


def is_one(path: Path) -> bool:
    try:
        load(path)
    except ValueError:
        return False
    return True


def load(path: Path | str | None = None) -> np.ndarray:
    """The dictionary at `path`, or the shipped one, as unit columns."""
    path = Path(path or SHIPPED)
    (spectra,) = model_file.load(path, KIND, ("spectra",))
    if spectra.ndim != 2 or len(spectra) != BINS or not spectra.any() or spectra.min() < 0:
        raise ValueError(f"{path} is damaged: it must hold non-negative spectra of {BINS} bins")
    return unit_columns(spectra.astype(np.float32))

"""Steps that the published NMF methods have in common."""

import numpy as np

from .segments import RATE

TINY = 1e-20
SHORTEST_EXAMPLE_S = 1


def usable_example(audio: np.ndarray) -> np.ndarray:
    """A recording to learn from, with a peak of 1. Raises ValueError if it cannot serve."""
    if len(audio) < SHORTEST_EXAMPLE_S * RATE:
        raise ValueError(f"it is shorter than {SHORTEST_EXAMPLE_S} s")
    if not audio.any():
        raise ValueError("it is silent")
    return audio / np.abs(audio).max()


def bin_frequencies(fft_size: int) -> np.ndarray:
    return np.fft.rfftfreq(fft_size, 1 / RATE)


def unit_mean(magnitudes: np.ndarray) -> np.ndarray:
    """Scaled so that a sparsity weight means the same at any recording level."""
    return magnitudes / (magnitudes.mean() + TINY)


def unit_columns(spectra: np.ndarray) -> np.ndarray:
    """Columns of length 1, whose products are cosine similarities."""
    return spectra / (np.linalg.norm(spectra, axis=0) + TINY)


def random_start(magnitudes: np.ndarray, rank: int) -> tuple[np.ndarray, np.ndarray]:
    """Positive random bases and activations; the same ones on every run."""
    generator = np.random.default_rng(0)
    bins, frames = magnitudes.shape
    bases = generator.uniform(0.1, 1, (bins, rank))
    activations = generator.uniform(0.1, 1, (rank, frames)) / rank
    return bases.astype(np.float32), activations.astype(np.float32)


def without_white_noise(magnitudes: np.ndarray) -> np.ndarray:
    """Wiener-filtered against a flat noise floor, which the quieter frequencies reveal."""
    power = magnitudes**2
    # The median of a Gaussian bin's power is ln 2 of its mean.
    floor = np.quantile(np.median(power, axis=1), 0.25) / np.log(2)
    clean = np.maximum(power - floor, 0.1 * power)
    return (magnitudes * clean / (clean + floor + TINY)).astype(np.float32)

"""Unsupervised NMF in small batches, with bases clustered on reference spectra.

Shah, Koch and Papadias, "On the blind recovery of cardiac and respiratory sounds", 2015,
Algorithms 3 and 4.
"""

from dataclasses import dataclass

import numpy as np

from ..native import kernels
from ..parameters.declaration import Declared, declare
from .factors import bin_frequencies, random_start, unit_columns, unit_mean, without_white_noise
from .method import Method
from .segments import RATE, SegmentStream

FFT_SIZE = 512
HOP = FFT_SIZE // 2
HEART_BELOW_HZ = 100
LUNG_ABOVE_HZ = 300
FIXED_BASIS_ITERATIONS = 20


@dataclass(frozen=True)
class ReferenceSpectraOptions(Declared):
    batch_s: float = declare(
        "Batch", 3.2, "about one breath, and also the latency", unit="s", bounds=(1, 60)
    )
    update_every: int = declare(
        "Update every",
        1,
        "the batches between learning the spectra anew; 0 keeps the first",
        bounds=(0, 10000),
        is_live=True,
    )
    components: int = declare(
        "Components", 20, "the number of NMF bases", bounds=(3, 128), is_live=True
    )
    iterations: int = declare("Iterations", 130, "of NMF", bounds=(1, 10000), is_live=True)


def reference_regions(magnitudes: np.ndarray) -> np.ndarray:
    """Two columns: the mean spectrum where the heart dominates, and where the lungs do."""
    frequencies = bin_frequencies(FFT_SIZE)
    regions = np.column_stack([frequencies < HEART_BELOW_HZ, frequencies > LUNG_ABOVE_HZ])
    return magnitudes.mean(axis=1, keepdims=True) * regions


def cluster_bases(bases: np.ndarray, regions: np.ndarray) -> np.ndarray:
    """Algorithm 3: one spectrum a source, grown from the basis most like its region."""
    bases = unit_columns(bases)
    free = np.ones(bases.shape[1], bool)
    references = np.zeros_like(regions)
    for source, likeness in enumerate(unit_columns(regions).T @ bases):
        seed = np.where(free, likeness, -1).argmax()
        references[:, source], free[seed] = bases[:, seed], False
    while free.any():
        likeness = np.where(free, unit_columns(references).T @ bases, -1)
        source, nearest = divmod(int(likeness.argmax()), len(free))
        references[:, source] += bases[:, nearest]
        free[nearest] = False
    return references


class ReferenceSpectra:
    """Algorithm 4: returns the heart sound of each batch, learning the spectra anew when due."""

    def __init__(self, options: ReferenceSpectraOptions) -> None:
        self.options = options
        self._spectra: np.ndarray | None = None
        self._age = 0

    def __call__(self, batch: np.ndarray) -> list[np.ndarray]:
        spectrogram = kernels.stft(batch, FFT_SIZE, HOP)
        magnitudes = unit_mean(without_white_noise(np.abs(spectrogram)))
        if self._spectra is None or 0 < self.options.update_every <= self._age:
            start = random_start(magnitudes, self.options.components)
            bases, _ = kernels.nmf(magnitudes, *start, self.options.iterations)
            self._spectra, self._age = cluster_bases(bases, reference_regions(magnitudes)), 0
        self._age += 1
        gains = np.ones((2, magnitudes.shape[1]), np.float32)
        spectra, gains = kernels.nmf(
            magnitudes, self._spectra, gains, FIXED_BASIS_ITERATIONS, update_bases=False
        )
        is_heart = np.outer(spectra[:, 0], gains[0]) > np.outer(spectra[:, 1], gains[1])
        return [kernels.istft(spectrogram * is_heart, HOP, len(batch))]


def stream(options: ReferenceSpectraOptions) -> SegmentStream:
    batch = round(options.batch_s * RATE)
    return SegmentStream(ReferenceSpectra(options), 2, batch, batch - FFT_SIZE, FFT_SIZE)


METHOD = Method(
    "reference-spectra",
    "NMF in small batches (Shah et al. 2015)",
    lambda options, _: stream(options),
    ReferenceSpectraOptions,
)

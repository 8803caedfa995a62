"""NMF whose bases are sorted into heart and lung by up to three criteria.

Muñoz-Montoro et al., "Parallel source separation system for heart and lung sounds", 2021.
"""

import numpy as np

from ..native import kernels
from .factors import TINY, bin_frequencies, random_start, unit_columns, unit_mean
from .heart_dictionary import FFT_SIZE, HOP
from .options import ClustersOptions
from .segments import SegmentStream, WholeStream

ROLLOFF_HZ = 260
ROLLOFF_SHARE = 0.85
HEART_ONLY_HZ = 60
OFFLINE_LIMIT_S = 610  # the paper's longest recording is 602 s

# The online window, in frames: 4.1 s, moved on every 0.51 s.
ONLINE_WINDOW = 128
ONLINE_STEP = 16
ONLINE_FADE = 2
ONLINE_ITERATION_SHARE = 0.2
# Multiplicative updates never revive a zero, so factors that are carried over keep this much.
CARRIED_FLOOR = 1e-3


def spectral_correlation(bases: np.ndarray, dictionary: np.ndarray) -> np.ndarray:
    """Each basis's cosine with the nearest dictionary entry."""
    return (dictionary.T @ unit_columns(bases)).max(axis=0)


def rolloff_share(bases: np.ndarray) -> np.ndarray:
    return kernels.low_band_share(bases, int((bin_frequencies(FFT_SIZE) <= ROLLOFF_HZ).sum()))


def temporal_correlation(activations: np.ndarray, magnitudes: np.ndarray) -> np.ndarray:
    """Each activation's correlation, as on or off, with the pulses under 60 Hz."""
    low_energy = (magnitudes[bin_frequencies(FFT_SIZE) <= HEART_ONLY_HZ] ** 2).sum(axis=0)
    rows = np.vstack([low_energy, activations])
    pulses = (rows >= rows.mean(axis=1, keepdims=True)).T.astype(np.float32)
    standard = unit_columns(pulses - pulses.mean(axis=0))
    return standard[:, 0] @ standard[:, 1:]


class Clusters:
    """Factorises all the audio it is given, and returns the heart sound."""

    def __init__(self, dictionary: np.ndarray, options: ClustersOptions) -> None:
        self._dictionary, self._options = dictionary, options

    def __call__(self, audio: np.ndarray) -> list[np.ndarray]:
        spectrogram = kernels.stft(audio, FFT_SIZE, HOP)
        magnitudes = unit_mean(np.abs(spectrogram))
        bases, activations = self._factorise(magnitudes)
        is_heart = self._heart_bases(bases, activations, magnitudes)
        heart, lung = ((bases[:, own] @ activations[own]) ** 2 for own in (is_heart, ~is_heart))
        spectrogram *= heart / (heart + lung + TINY)
        return [kernels.istft(spectrogram, HOP, len(audio))]

    def _factorise(self, magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        options = self._options
        start = random_start(magnitudes, options.components)
        return kernels.nmf(magnitudes, *start, options.iterations, options.sparsity)

    def _heart_bases(
        self, bases: np.ndarray, activations: np.ndarray, magnitudes: np.ndarray
    ) -> np.ndarray:
        options = self._options
        verdicts = {
            "spectral": spectral_correlation(bases, self._dictionary) >= options.spectral_threshold,
            "rolloff": rolloff_share(bases) >= ROLLOFF_SHARE,
            "temporal": temporal_correlation(activations, magnitudes) >= options.temporal_threshold,
        }
        criteria = options.criteria_in_use
        needed = {"any": 1, "majority": len(criteria) // 2 + 1, "all": len(criteria)}[options.vote]
        return np.sum([verdicts[name] for name in criteria], axis=0) >= needed


class OnlineClusters(Clusters):
    """Updates the factors of the previous window instead of starting afresh."""

    _previous: tuple[np.ndarray, np.ndarray] | None = None

    def _factorise(self, magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._previous is None:
            self._previous = super()._factorise(magnitudes)
            return self._previous
        bases, old_activations = self._previous
        scale = bases.mean(axis=0) + TINY
        bases = np.maximum(bases / scale, CARRIED_FLOOR)
        # The oldest frames drop out, and the new ones start with all bases equally active.
        activations = np.full((len(scale), magnitudes.shape[1]), 1 / len(scale), np.float32)
        kept = min(magnitudes.shape[1] - ONLINE_STEP, old_activations.shape[1])
        if kept > 0:
            activations[:, :kept] = np.maximum(
                old_activations[:, -kept:] * scale[:, None], CARRIED_FLOOR
            )
        iterations = max(1, round(self._options.iterations * ONLINE_ITERATION_SHARE))
        self._previous = kernels.nmf(
            magnitudes, bases, activations, iterations, self._options.sparsity
        )
        return self._previous


def stream(dictionary: np.ndarray, options: ClustersOptions) -> SegmentStream | WholeStream:
    if options.online:
        return SegmentStream(
            OnlineClusters(dictionary, options),
            2,
            ONLINE_WINDOW * HOP,
            ONLINE_STEP * HOP,
            ONLINE_FADE * HOP,
        )
    refusal = f"offline clusters takes at most {OFFLINE_LIMIT_S} s of audio; add --online"
    return WholeStream(Clusters(dictionary, options), 2, OFFLINE_LIMIT_S, refusal)

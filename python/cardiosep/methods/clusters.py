"""NMF whose bases are sorted into heart and lung by up to three criteria.

Muñoz-Montoro et al., "Parallel source separation system for heart and lung sounds", 2021.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..native import kernels
from ..parameters.declaration import Declared, declare
from . import heart_dictionary
from .factors import TINY, bin_frequencies, random_start, unit_columns, unit_mean
from .heart_dictionary import FFT_SIZE, HOP
from .method import Method
from .segments import SegmentStream, WholeStream

CRITERIA = ("spectral", "rolloff", "temporal")
VOTES = ("any", "majority", "all")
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


@dataclass(frozen=True)
class ClustersOptions(Declared):
    criteria: str | Collection[str] | None = declare(
        "Criteria",
        None,
        "any of spectral, rolloff and, unless online, temporal, joined by commas; by default all "
        "that may be",
        str,
        is_live=True,
    )
    vote: str = declare(
        "Vote",
        "majority",
        "how many of the criteria a heart basis must meet. The paper's rule is any, which leaves "
        "much of the lung sound in the heart output",
        choices=VOTES,
        is_live=True,
    )
    online: bool = declare(
        "Online",
        False,
        "factorise a sliding window, with a latency of 0.6 s. Otherwise the whole stream is "
        f"factorised when it ends, and one over {OFFLINE_LIMIT_S} s is refused",
    )
    dictionary: Any = declare(
        "Dictionary",
        None,
        "a file from `cardiosep learn-dictionary`; by default the one that ships",
        str,
        is_file=True,
    )
    spectral_threshold: float = declare(
        "Spectral threshold",
        0.75,
        "a heart basis's least cosine with a dictionary entry",
        bounds=(0, 1),
        is_live=True,
    )
    temporal_threshold: float = declare(
        "Temporal threshold",
        0.2,
        "a heart basis's least correlation with the beat",
        bounds=(-1, 1),
        is_live=True,
    )
    components: int = declare("Components", 32, "the number of NMF bases", bounds=(2, 128))
    iterations: int = declare(
        "Iterations",
        100,
        "of NMF. An online step after the first makes a fifth of them",
        bounds=(1, 10000),
        is_live=True,
    )
    sparsity: float = declare(
        "Sparsity",
        0.0,
        "the weight of the activations in the cost, for magnitudes of mean 1",
        bounds=(0, 1000),
        is_live=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        names = self.criteria_in_use
        if not names or not names <= set(CRITERIA):
            raise ValueError(f"criteria must be among {', '.join(CRITERIA)}, not {self.criteria!r}")
        if self.online and "temporal" in names:
            raise ValueError(
                "criteria cannot include temporal when online: it needs the whole recording"
            )

    @property
    def criteria_in_use(self) -> set[str]:
        if self.criteria is None:
            return set(CRITERIA) - ({"temporal"} if self.online else set())
        names = self.criteria if isinstance(self.criteria, Collection) else [self.criteria]
        return {
            str(name).strip() for name in (names.split(",") if isinstance(names, str) else names)
        }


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
        self._dictionary, self.options = dictionary, options

    def __call__(self, audio: np.ndarray) -> list[np.ndarray]:
        spectrogram = kernels.stft(audio, FFT_SIZE, HOP)
        magnitudes = unit_mean(np.abs(spectrogram))
        bases, activations = self._factorise(magnitudes)
        is_heart = self._heart_bases(bases, activations, magnitudes)
        heart, lung = ((bases[:, own] @ activations[own]) ** 2 for own in (is_heart, ~is_heart))
        spectrogram *= heart / (heart + lung + TINY)
        return [kernels.istft(spectrogram, HOP, len(audio))]

    def _factorise(self, magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        options = self.options
        start = random_start(magnitudes, options.components)
        return kernels.nmf(magnitudes, *start, options.iterations, options.sparsity)

    def _heart_bases(
        self, bases: np.ndarray, activations: np.ndarray, magnitudes: np.ndarray
    ) -> np.ndarray:
        options = self.options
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
        iterations = max(1, round(self.options.iterations * ONLINE_ITERATION_SHARE))
        self._previous = kernels.nmf(
            magnitudes, bases, activations, iterations, self.options.sparsity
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


METHOD = Method(
    "clusters",
    "NMF with three clustering criteria (Muñoz-Montoro et al. 2021)",
    lambda options, _: stream(heart_dictionary.load(options.dictionary), options),
    ClustersOptions,
    live_options={"online": True},
)

"""NMF with shared factors: heart, lungs and noise, given two more recordings of the subject.

Shah, Koch and Papadias, "On the blind recovery of cardiac and respiratory sounds", 2015,
Algorithm 2.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..native import kernels
from ..parameters.declaration import Declared, declare
from .factors import random_start, unit_mean, usable_example, without_white_noise
from .method import Method
from .segments import RATE, SegmentStream

FFT_SIZE = 256
HOP = FFT_SIZE // 2
SEGMENT_S = 5
LONGEST_REFERENCE_S = 20


@dataclass(frozen=True)
class CofactorOptions(Declared):
    """In Python the two recordings may be arrays too."""

    breath_hold: Any = declare(
        "Breath-hold recording",
        None,
        "the same subject's heart alone, with the breath held. A file at any rate; 1 to "
        f"{LONGEST_REFERENCE_S} s of it are used",
        str,
        is_file=True,
    )
    quiet_recording: Any = declare(
        "Quiet recording",
        None,
        "the same subject breathing in a quiet room, likewise",
        str,
        is_file=True,
    )
    breath_hold_weight: float = declare(
        "Breath-hold weight", 1.0, "of that recording in the cost", bounds=(0.01, 100), is_live=True
    )
    quiet_weight: float = declare(
        "Quiet weight", 1.0, "of that recording in the cost", bounds=(0.01, 100), is_live=True
    )
    components: int = declare(
        "Components", 4, "the NMF bases for each of the three sources", bounds=(1, 40), is_live=True
    )
    iterations: int = declare("Iterations", 100, "of NMF", bounds=(1, 10000), is_live=True)


def _denoised(spectrogram: np.ndarray) -> np.ndarray:
    return unit_mean(without_white_noise(np.abs(spectrogram)))


def reference_magnitudes(audio: np.ndarray) -> np.ndarray:
    """The spectrogram of a breath-hold or quiet recording at 8 kHz."""
    return _denoised(kernels.stft(usable_example(audio), FFT_SIZE, HOP))


class Cofactor:
    """Returns the heart and lung sound of a noisy segment.

    The three factorisations are one NMF of the spectrograms side by side. Activations that start
    at zero stay zero, which keeps the lung bases out of the breath-hold recording and the noise
    bases out of both references. The KL divergence grows with its data, so scaling a spectrogram
    weights its term in the cost.
    """

    def __init__(
        self, breath_hold: np.ndarray, quiet: np.ndarray, options: CofactorOptions
    ) -> None:
        self.options = options
        self._breath_hold, self._quiet = breath_hold, quiet

    def __call__(self, audio: np.ndarray) -> list[np.ndarray]:
        spectrogram = kernels.stft(audio, FFT_SIZE, HOP)
        breath_hold = self.options.breath_hold_weight * self._breath_hold
        joined = np.hstack(
            [breath_hold, self.options.quiet_weight * self._quiet, _denoised(spectrogram)]
        )
        quiet_start = self._breath_hold.shape[1]
        noisy_start = quiet_start + self._quiet.shape[1]
        rank = self.options.components
        heart, lung, noise = (slice(source * rank, (source + 1) * rank) for source in range(3))
        bases, activations = random_start(joined, 3 * rank)
        activations[lung, :quiet_start] = 0
        activations[noise, :noisy_start] = 0
        bases, activations = kernels.nmf(joined, bases, activations, self.options.iterations)
        loudest = np.argmax(
            [bases[:, own] @ activations[own, noisy_start:] for own in (heart, lung, noise)], axis=0
        )
        return [
            kernels.istft(spectrogram * (loudest == source), HOP, len(audio)) for source in range(2)
        ]


def stream(breath_hold: np.ndarray, quiet: np.ndarray, options: CofactorOptions) -> SegmentStream:
    """`breath_hold` (heart alone) and `quiet` (heart and lungs) are `reference_magnitudes`."""
    segment = SEGMENT_S * RATE
    return SegmentStream(
        Cofactor(breath_hold, quiet, options), 3, segment, segment - FFT_SIZE, FFT_SIZE
    )


def _reference(name: str, recording: Any, array_rate: float) -> np.ndarray:
    from ..recordings.excerpt import read_excerpt

    if recording is None or (isinstance(recording, str) and not recording):
        raise ValueError(
            "cofactor needs two more recordings of the subject: breath_hold (--breath-hold), "
            "with the breath held, and quiet_recording (--quiet-recording), in a quiet room"
        )
    try:
        audio = read_excerpt(recording, LONGEST_REFERENCE_S, array_rate)
        return reference_magnitudes(audio)
    except ValueError as error:
        raise ValueError(f"cannot use {name}: {error}") from error


def _stream_of(options: CofactorOptions, array_rate: float) -> SegmentStream:
    breath_hold = _reference("breath_hold", options.breath_hold, array_rate)
    return stream(
        breath_hold, _reference("quiet_recording", options.quiet_recording, array_rate), options
    )


METHOD = Method(
    "cofactor",
    "NMF shared with a breath-hold and a quiet recording (Shah et al. 2015)",
    _stream_of,
    CofactorOptions,
)

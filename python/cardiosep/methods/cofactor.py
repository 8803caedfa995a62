"""NMF with shared factors: heart, lungs and noise, given two more recordings of the subject.

Shah, Koch and Papadias, "On the blind recovery of cardiac and respiratory sounds", 2015,
Algorithm 2.
"""

import numpy as np

from ..native import kernels
from .factors import random_start, unit_mean, usable_example, without_white_noise
from .options import CofactorOptions
from .segments import RATE, SegmentStream

FFT_SIZE = 256
HOP = FFT_SIZE // 2
SEGMENT_S = 5
LONGEST_REFERENCE_S = 20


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
        self._options = options
        self._breath_hold = options.breath_hold_weight * breath_hold
        self._quiet = options.quiet_weight * quiet

    def __call__(self, audio: np.ndarray) -> list[np.ndarray]:
        spectrogram = kernels.stft(audio, FFT_SIZE, HOP)
        joined = np.hstack([self._breath_hold, self._quiet, _denoised(spectrogram)])
        quiet_start = self._breath_hold.shape[1]
        noisy_start = quiet_start + self._quiet.shape[1]
        rank = self._options.components
        heart, lung, noise = (slice(source * rank, (source + 1) * rank) for source in range(3))
        bases, activations = random_start(joined, 3 * rank)
        activations[lung, :quiet_start] = 0
        activations[noise, :noisy_start] = 0
        bases, activations = kernels.nmf(joined, bases, activations, self._options.iterations)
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

"""The published separation methods as blocks.

Each takes float audio at 8 kHz and gives heart, lung and, if it `models_noise`, noise. They are
aligned with the input and sum to it. `latency_s` is the longest that a sample waits inside.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..methods import clusters, cofactor, heart_dictionary, reference_spectra
from ..methods.options import ClustersOptions, CofactorOptions, ReferenceSpectraOptions
from ..methods.segments import SegmentStream, WholeStream
from ..parameters.settings import Settings
from .buffered import buffered_block


class _separator(buffered_block):
    def __init__(self, name: str, new_stream: Callable[[], SegmentStream | WholeStream]) -> None:
        stream = new_stream()
        super().__init__(name, stream.sources)
        self.latency_s = stream.latency_s
        self.models_noise = stream.sources == 3
        self._new_stream, self._stream = new_stream, stream

    def reset(self) -> None:
        self._stream = self._new_stream()

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        return list(self._stream.process(samples, last))


class clusters_separator(_separator):
    """NMF with bases sorted by spectral correlation, roll-off and temporal correlation.

    `options` are the fields of `ClustersOptions`. Unless `online`, nothing comes out before the
    stream ends, and `latency_s` is infinite.
    """

    def __init__(self, **options: Any) -> None:
        checked = ClustersOptions(**options)
        dictionary = heart_dictionary.load(checked.dictionary)
        super().__init__("clusters_separator", lambda: clusters.stream(dictionary, checked))


class reference_spectra_separator(_separator):
    """NMF in small batches. `options` are the fields of `ReferenceSpectraOptions`."""

    def __init__(self, **options: Any) -> None:
        checked = ReferenceSpectraOptions(**options)
        super().__init__("reference_spectra_separator", lambda: reference_spectra.stream(checked))


class cofactor_separator(_separator):
    """NMF shared with two more recordings of the subject, `breath_hold` and `quiet_recording`.

    Each is a file, or an array at `reference_rate`. `options` are the fields of `CofactorOptions`.
    """

    def __init__(self, reference_rate: float = ANALYSIS_RATE, **options: Any) -> None:
        checked = CofactorOptions(**options)
        breath_hold = _reference("breath_hold", checked.breath_hold, reference_rate)
        quiet = _reference("quiet_recording", checked.quiet_recording, reference_rate)
        super().__init__("cofactor_separator", lambda: cofactor.stream(breath_hold, quiet, checked))


class wavelet_separator(_separator):
    """Wavelet components sorted by a classifier: swt-pca, cwt-pca, cwt-sobi or cwt-pica."""

    def __init__(self, method: str = "cwt-sobi") -> None:
        from ..methods.wavelet import separation  # the other methods need not wait for SciPy

        super().__init__("wavelet_separator", lambda: separation.stream(method))


def for_settings(settings: Settings, sample_rate: float) -> _separator:
    """The block of a published method, in an analysis of audio at `sample_rate`."""
    if settings.method == "clusters":
        return clusters_separator(**settings.method_options)
    if settings.method == "reference-spectra":
        return reference_spectra_separator(**settings.method_options)
    if settings.method == "cofactor":
        return cofactor_separator(sample_rate, **settings.method_options)
    return wavelet_separator(settings.method)


def _reference(name: str, recording: Any, array_rate: float) -> np.ndarray:
    from ..recordings.excerpt import read_excerpt

    if recording is None or (isinstance(recording, str) and not recording):
        raise ValueError(
            "cofactor needs two more recordings of the subject: breath_hold (--breath-hold), "
            "with the breath held, and quiet_recording (--quiet-recording), in a quiet room"
        )
    try:
        audio = read_excerpt(recording, cofactor.LONGEST_REFERENCE_S, array_rate)
        return cofactor.reference_magnitudes(audio)
    except ValueError as error:
        raise ValueError(f"cannot use {name}: {error}") from error

"""The published separation methods as blocks.

Each takes float audio at 8 kHz and gives heart, lung and, if it `models_noise`, noise. They are
aligned with the input and sum to it. `latency_s` is the longest that a sample waits inside.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..methods import clusters, cofactor, reference_spectra
from ..methods.method import Method
from ..methods.registry import METHODS
from ..methods.stretches import RestartingSeparator
from ..methods.wavelet.methods import WAVELET_METHODS
from ..parameters.declaration import Parameter
from ..parameters.keywords import check_keywords
from .any_outputs import any_outputs
from .buffered import buffered_block
from .waiting import WAITS_FOR_THE_END, room_to_wait


class _separation(buffered_block):
    def __init__(self, name: str, method: Method, options: Any, array_rate: float) -> None:
        assert method.stream
        self._make_stream, self._options, self._array_rate = method.stream, options, array_rate
        self._stream, self._is_used = self._new_stream(), False
        super().__init__(name, self._stream.current.sources)
        self.latency_s = self._stream.current.latency_s
        self.models_noise = self._stream.current.sources == 3
        self.expect_rate(ANALYSIS_RATE)
        self.keep_room_upstream(room_to_wait(self.latency_s, ANALYSIS_RATE))

    def _new_stream(self) -> RestartingSeparator:
        return RestartingSeparator(lambda: self._make_stream(self._options, self._array_rate))

    def change(self, **options: Any) -> None:
        self._options = replace(self._options, **options)

    def reset(self) -> None:
        if self._is_used:
            self._stream = self._new_stream()
        self._is_used = True
        if math.isinf(self.latency_s):
            self.warn(WAITS_FOR_THE_END)

    def on_break(self, offset: int, count: int) -> None:
        self._stream.note_break(offset, count)

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        self._stream.current.separate.options = self._options
        return list(self._stream.process(samples, last))


def _setter(name: str) -> Callable[[Any, Any], None]:
    return lambda block, value: block.change(**{name: value})


class _separator(any_outputs):
    """A subclass gets a setter for each of its `declared` parameters that is live."""

    declared: tuple[Parameter, ...]

    def __init_subclass__(cls) -> None:
        for parameter in cls.declared:
            if parameter.is_live:
                setattr(cls, f"set_{parameter.name}", _setter(parameter.name))

    def __init__(
        self, method: Method, options: dict[str, Any], array_rate: float = ANALYSIS_RATE
    ) -> None:
        check_keywords(options, [each.name for each in self.declared])
        super().__init__(
            _separation(type(self).__name__, method, method.options(**options), array_rate)
        )


class clusters_separator(_separator):
    """NMF with bases sorted by spectral correlation, roll-off and temporal correlation.

    `options` are the fields of `ClustersOptions`. Unless `online`, nothing comes out before the
    stream ends, and `latency_s` is infinite.
    """

    declared = clusters.ClustersOptions.parameters()

    def __init__(self, **options: Any) -> None:
        super().__init__(clusters.METHOD, options)


class reference_spectra_separator(_separator):
    """NMF in small batches. `options` are the fields of `ReferenceSpectraOptions`."""

    declared = reference_spectra.ReferenceSpectraOptions.parameters()

    def __init__(self, **options: Any) -> None:
        super().__init__(reference_spectra.METHOD, options)


class cofactor_separator(_separator):
    """NMF shared with two more recordings of the subject, `breath_hold` and `quiet_recording`.

    Each is a file, or an array at `reference_rate`. `options` are the fields of `CofactorOptions`.
    """

    declared = cofactor.CofactorOptions.parameters()

    def __init__(self, reference_rate: float = ANALYSIS_RATE, **options: Any) -> None:
        super().__init__(cofactor.METHOD, options, reference_rate)


class wavelet_separator(_separator):
    """Wavelet components sorted by a classifier: swt-pca, cwt-pca, cwt-sobi or cwt-pica."""

    declared = (
        Parameter(
            "method",
            "Method",
            str,
            "cwt-sobi",
            "the stationary (swt) or continuous (cwt) wavelet transform, then principal "
            "components (pca), second-order blind identification (sobi) or periodic components "
            "(pica)",
            choices=WAVELET_METHODS,
        ),
    )

    def __init__(self, method: str = declared[0].default) -> None:
        super().__init__(METHODS[self.declared[0].checked(method)], {})

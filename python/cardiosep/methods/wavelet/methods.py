"""The four wavelet methods."""

from functools import partial

from ..method import Method, Stream

_SUMMARIES = {
    "swt-pca": "principal components of stationary wavelets (Fattahi et al. 2022)",
    "cwt-pca": "the same of continuous wavelets",
    "cwt-sobi": "their second-order blind identification",
    "cwt-pica": "their periodic components",
}
WAVELET_METHODS = tuple(_SUMMARIES)


def _stream(name: str, *_: object) -> Stream:
    from .separation import stream  # the other methods need not wait for SciPy

    return stream(name)


METHODS = [Method(name, summary, partial(_stream, name)) for name, summary in _SUMMARIES.items()]

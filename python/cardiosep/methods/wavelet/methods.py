"""The four wavelet methods."""

from functools import partial

from ..method import Method, Stream
from . import SUMMARIES, WAVELET_METHODS

__all__ = ["METHODS", "WAVELET_METHODS"]


def _stream(name: str, *_: object) -> Stream:
    from .separation import stream  # the other methods need not wait for SciPy

    return stream(name)


METHODS = [Method(name, summary, partial(_stream, name)) for name, summary in SUMMARIES.items()]

"""Algorithm 1 of the paper, on segments as long as its recordings."""

import numpy as np

from ..segments import RATE, SegmentStream
from . import WAVELET_METHODS, features, selector
from .components import Components

SEGMENT = 10 * RATE
FADE = RATE // 4


def stream(method: str) -> SegmentStream:
    if method not in WAVELET_METHODS:
        raise ValueError(f"method must be one of {', '.join(WAVELET_METHODS)}, not {method!r}")
    chooser = selector.load()

    def separate(audio: np.ndarray) -> list[np.ndarray]:
        components = Components(audio, method)
        filters = components.filters
        labels = chooser.select(
            features.describe(filters * components.spectrum, components.length, components.period)
        )
        heart = filters[labels == selector.HEART].sum(axis=0) + components.bank.below
        return [
            components.filtered(heart),
            components.filtered(filters[labels == selector.LUNG].sum(axis=0)),
        ]

    return SegmentStream(separate, 3, SEGMENT, SEGMENT - FADE, FADE)

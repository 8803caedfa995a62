"""EDF and BDF, with or without the plus, through EDFlib."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..common.constants import LOWEST_RATE
from ..native import edf
from .channels import choose_signal, is_sound
from .source import BLOCK_FRAMES, RecordingError, Samples, Source


def open_edf(path: Path, channel: int | str | None) -> Source:
    name = os.fsencode(path)
    try:
        signals = edf.signals(name)
    except ValueError as error:
        raise RecordingError(str(error)) from None
    labels = [label.decode("latin-1").strip() for label, *_ in signals]
    # Each signal has a rate of its own, and a slow one is no sound.
    fast = [
        i for i, (_, rate, *_) in enumerate(signals) if rate >= LOWEST_RATE or is_sound(labels[i])
    ]
    among = fast if fast and channel is None else range(len(signals))
    if not among:
        raise RecordingError("it holds annotations only")
    chosen, warnings = choose_signal([labels[i] for i in among], channel)
    index = among[chosen]
    _, rate, length, lowest, highest = signals[index]
    middle, half = (lowest + highest + 1) // 2, (highest - lowest + 1) / 2

    def blocks() -> Iterator[Samples]:
        for start in range(0, length, BLOCK_FRAMES):
            try:
                counts = edf.samples(name, index, start, min(BLOCK_FRAMES, length - start))
            except ValueError as error:
                raise RecordingError(str(error)) from None
            yield ((counts[:, None] - middle) / half).astype(np.float32)

    is_guess = channel is None and len(signals) > 1 and not is_sound(labels[index])
    return Source(round(rate), 1, blocks, length, warnings, is_guess)

"""Corpus recordings as the stethoscope would hear them."""

import numpy as np
from scipy import signal

from ..corpus import Corpus, Row

RATE = 8000
MICROPHONE = signal.butter(2, 60, "high", fs=RATE, output="sos")


def clean_hearts(corpus: Corpus) -> list[Row]:
    return corpus.rows("children", clean="1") + corpus.rows("adults", clean="1")


def heard(corpus: Corpus, row: Row, roll_off: bool = True) -> np.ndarray:
    """The recording at 8 kHz, by default with the microphone's 60 Hz roll-off."""
    audio = corpus.audio_at(row, RATE)
    return signal.sosfilt(MICROPHONE, audio) if roll_off else audio


def at_level(audio: np.ndarray, level_db: float) -> np.ndarray:
    return audio * (10 ** (level_db / 20) / np.sqrt(np.mean(audio**2)))

"""Sounds and pictures as data URIs."""

import base64
import io

import numpy as np
import soundfile
from PIL import Image

from ..common.constants import SHIFT_HZ
from .stored import Array

# The lowest rate that every browser plays.
PLAY_RATE = 8000
LOWEST_AUDIBLE_HZ = 20
PLAY_PEAK = 0.9

SPECTROGRAM_SIZE = 512
SPECTROGRAM_ROWS = 128
SPECTROGRAM_COLUMNS = 1000
SPECTROGRAM_RANGE_DB = 60
SPECTROGRAM_HZ = (30, 2000)
COLOURS = [(8, 10, 30), (52, 24, 110), (150, 40, 120), (235, 100, 70), (253, 200, 90), (255,) * 3]


def audible_band(samples: Array, sample_rate: float, lowest_hz: float = LOWEST_AUDIBLE_HZ) -> Array:
    """Resample to PLAY_RATE, without the offset and rumble that would use up the level."""
    length = max(1, round(len(samples) * PLAY_RATE / sample_rate))
    spectrum = np.fft.rfft(samples, norm="forward")
    hertz = np.fft.rfftfreq(len(samples), 1 / sample_rate)
    spectrum *= np.clip(2 * hertz / lowest_hz - 1, 0, 1)
    return np.fft.irfft(spectrum, length, norm="forward")


def usual_peak(samples: Array) -> float:
    """A peak that one knock on the stethoscope does not set."""
    level = np.abs(samples)
    return float(np.clip(2 * np.quantile(level, 0.998), level.max() / 30, level.max())) + 1e-30


def player_uri(samples: Array, encoding: str = "PCM_16") -> str:
    """A WAV file, loud enough to hear; the rare samples over the usual peak are clipped."""
    file = io.BytesIO()
    loud = PLAY_PEAK * np.clip(samples / usual_peak(samples), -1, 1)
    soundfile.write(file, loud, PLAY_RATE, encoding, format="WAV")
    return _data_uri("audio/wav", file)


def raised(samples: Array) -> Array:
    """Higher by SHIFT_HZ, with every sound where it was in time."""
    one_sided = np.fft.fft(samples) * (np.fft.fftfreq(len(samples)) > 0)
    turns = SHIFT_HZ / PLAY_RATE * np.arange(len(samples))
    return 2 * (np.fft.ifft(one_sided) * np.exp(2j * np.pi * turns)).real


def spectrogram_db(
    samples: Array, size: int = SPECTROGRAM_SIZE, columns: int = SPECTROGRAM_COLUMNS
) -> Array:
    """Levels on a logarithmic frequency axis, the highest frequency in the first row."""
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, size // 2), size)
    centres = np.linspace(0, len(samples), columns).astype(int)
    power = np.abs(np.fft.rfft(frames[centres] * np.hanning(size))) ** 2
    levels = 10 * np.log10(power.T + 1e-60)
    bins = np.geomspace(*SPECTROGRAM_HZ, SPECTROGRAM_ROWS)[::-1] * size / PLAY_RATE
    below, share = bins.astype(int), (bins % 1)[:, None]
    rows: Array = (1 - share) * levels[below] + share * levels[below + 1]
    return rows


def spectrogram_uri(levels_db: Array, top_db: float) -> str:
    shades = 64
    brightness = np.clip(1 + (levels_db - top_db) / SPECTROGRAM_RANGE_DB, 0, 1)
    image = Image.fromarray((brightness * (shades - 1)).astype(np.uint8))
    steps = np.linspace(0, len(COLOURS) - 1, shades)
    palette = [np.interp(steps, range(len(COLOURS)), part) for part in zip(*COLOURS, strict=True)]
    image.putpalette(np.column_stack(palette).astype(np.uint8).tobytes())
    file = io.BytesIO()
    image.save(file, "PNG")
    return _data_uri("image/png", file)


def _data_uri(media_type: str, file: io.BytesIO) -> str:
    return f"data:{media_type};base64,{base64.b64encode(file.getvalue()).decode()}"

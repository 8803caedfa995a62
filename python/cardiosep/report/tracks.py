"""The sounds as the page holds them. Its script draws them from what the players play."""

import base64
import math
from dataclasses import dataclass

import numpy as np

from . import charts, media
from .stored import Array, StoredResult

RAISED = ("mixture", "heart")  # the others are high enough
DARKEST_TOP_DB = -300  # keeps digital silence dark
MOST_GAIN = 8
EXCERPT_COLUMNS = 400  # of the spectrogram that shows where the script does not run
OUTLINE_RATE, MOST_OUTLINE_POINTS = 50, 72000


@dataclass(frozen=True)
class Track:
    """Each fills its own charts, or a faint lung sound would be a flat line."""

    name: str
    audio: str
    higher: str | None
    enlargement: float | None  # against the mixture; None if it is silent
    gain: float  # of the waveform, against the player's scale
    wave: str
    spectrogram: str
    top_db: float  # of the spectrogram, at the player's scale


@dataclass(frozen=True)
class Outline:
    """How loud the heart sound is, all through a long recording."""

    wave: str
    levels: str  # a byte for each, in base 64
    levels_a_second: float


def tracks_of(sounds: dict[str, Array], beats_s: Array, is_excerpt: bool) -> dict[str, Track]:
    """`beats_s` counts from the start of the sounds."""
    scales = {name: _full_scale(samples, beats_s) for name, samples in sounds.items()}
    return {
        name: _track(name, samples, scales[name], scales["mixture"], is_excerpt)
        for name, samples in sounds.items()
    }


def outline_of(result: StoredResult) -> Outline:
    step = math.ceil(max(result.sample_rate / OUTLINE_RATE, result.frames / MOST_OUTLINE_POINTS))
    swings = result.heart_swings(step)
    levels = np.minimum(swings / media.usual_peak(swings), 1)
    return Outline(
        charts.waveform(np.c_[levels, -levels].ravel(), 1),
        base64.b64encode(np.round(255 * levels).astype(np.uint8).tobytes()).decode(),
        result.sample_rate / step,
    )


def _full_scale(samples: Array, beats_s: Array) -> float:
    """A usual second on the chest fills a chart, at the cost of cutting off the odd loud one."""
    peaks = np.maximum.reduceat(np.abs(samples), np.arange(0, len(samples), media.PLAY_RATE))
    on_chest = np.isin(np.arange(len(peaks)), np.floor(beats_s))
    usual = 1.2 * np.quantile(peaks[on_chest] if on_chest.any() else peaks, 0.8)
    limit = media.usual_peak(samples)  # the player has nothing above it
    return float(np.clip(usual, limit / MOST_GAIN, limit))


def _track(
    name: str, samples: Array, full_scale: float, mixture_scale: float, is_excerpt: bool
) -> Track:
    peak = media.usual_peak(samples)
    # An excerpt leaves room for the charts of a long recording. Only the heart is so smooth that
    # the steps of 8-bit samples would show.
    encoding = "ULAW" if is_excerpt and name != "heart" else "PCM_16"
    columns = EXCERPT_COLUMNS if is_excerpt else media.SPECTROGRAM_COLUMNS
    levels_db = media.spectrogram_db(samples * media.PLAY_PEAK / peak, columns=columns)
    top_db = max(float(np.quantile(levels_db, 0.999)), DARKEST_TOP_DB)
    return Track(
        name,
        media.player_uri(samples, encoding),
        media.player_uri(media.raised(samples), "ULAW") if name in RAISED else None,
        mixture_scale / full_scale if samples.any() else None,
        peak / full_scale,
        charts.waveform(samples, full_scale),
        media.spectrogram_uri(levels_db, top_db),
        round(top_db, 2),
    )

"""An analysis as a notebook shows it: the rates, a plot and players."""

import base64
from html import escape

import numpy as np

from ..common.constants import NOTICE
from ..engine.readings import EACH_SECOND, Reading, formatted, notices_of
from ..report import media
from ..results.remarks import remarks_on
from .figure import plot
from .results import Results

LONGEST_PLAYED_S = 30  # keeps the notebook's file small


def as_html(result: Results) -> str:
    readings = [reading for reading in EACH_SECOND if reading.figure in result.summary]
    rates = "".join(
        f"<tr><th>{escape(reading.label)}</th><td>{escape(_figure(result, reading))}</td></tr>"
        for reading in readings
    )
    notices = "".join(f"<p><small>{escape(text)}</small></p>" for text in notices_of(readings))
    warnings = "".join(f"<li>{escape(text)}</li>" for text in result.summary["warnings"])
    picture = base64.b64encode(plot(result, 0, None)._repr_png_()).decode()
    played = round(LONGEST_PLAYED_S * result.sample_rate)
    players = "".join(
        f'<tr><th>{name.capitalize()}</th><td><audio controls aria-label="{name}" '
        f'src="{_sound_uri(samples[:played], result.sample_rate)}"></audio></td></tr>'
        for name, samples in result.parts.items()
        if len(samples)
    )
    excerpt = (
        f"The players hold the first {LONGEST_PLAYED_S} s. " if len(result.heart) > played else ""
    )
    return (
        f"<div><table>{rates}</table>{notices}<ul>{warnings}</ul>"
        '<img alt="The separated sounds and the rates" style="max-width:100%" '
        f'src="data:image/png;base64,{picture}">'
        f"<table>{players}</table><p><small>{excerpt}Use headphones. "
        f"{escape(NOTICE)}</small></p></div>"
    )


def _sound_uri(samples: np.ndarray, sample_rate: float) -> str:
    return media.player_uri(media.audible_band(samples, sample_rate))


def _figure(result: Results, reading: Reading) -> str:
    if (value := result.summary[reading.figure]) is None:
        return f"{'not judged' if reading.is_word else 'none'}: {reading.reason_in(result.summary)}"
    if reading.is_on_request and (remark := remarks_on(result.summary).get(reading.kind)):
        return f"{value}: {remark}"
    return f"{formatted(value, 1)} {reading.unit}"

"""Choose what the report shows, and fill in its template."""

import math
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np

from ..common.text import printable
from ..common.whole_files import write_whole
from ..engine.readings import LEAD, READINGS, found_in, notices_of
from ..results.remarks import remarks_on
from . import charts, media
from .advice import what_to_try
from .charts import Span
from .excerpt import close_up_span, held_span
from .files import files_in
from .marks import lung_marks_of, lung_strips, marks_of
from .median_beat import MedianBeat, typical_beat
from .murmur import shown_murmur
from .stored import Array, StoredResult, reliable_share
from .templates import template
from .tracks import DARKEST_TOP_DB, outline_of, tracks_of

FREQUENCY_TICKS_HZ = (50, 200, 1000)
# Without a mean rate, a few stray marks or readings are no heart: knocks get them too.
FEWEST_UNRATED_BEATS, FEWEST_READINGS = 3, 10

# What the page's script needs, to draw as the pictures here are drawn.
DRAWING = {
    "box": (charts.WIDTH, charts.HEIGHT),
    "timeSteps": charts.TIME_STEPS_S,
    "rate": media.PLAY_RATE,
    "peak": media.PLAY_PEAK,
    "size": media.SPECTROGRAM_SIZE,
    "rows": media.SPECTROGRAM_ROWS,
    "rangeDb": media.SPECTROGRAM_RANGE_DB,
    "hertz": media.SPECTROGRAM_HZ,
    "colours": media.COLOURS,
}


def write_report(folder: Path, title: str) -> Path:
    """Write `report.html` into a finished result folder, and return its path."""
    result = StoredResult(folder)
    whole, held = Span(0, result.duration_s), held_span(result)
    sounds = {
        name: media.audible_band(samples, result.sample_rate)
        for name, samples in result.sounds(held.start, held.end).items()
    }
    has_heart = _has_heart(result)
    beats = result.beats if has_heart else []
    s1_s = result.times_of("S1") if has_heart else np.zeros(0)
    tracks = tracks_of(sounds, s1_s - held.start, is_excerpt=held != whole)
    median = typical_beat(sounds["heart"], held, beats, result.stretches)
    readings = [each for each in found_in(result.summary) if each.figure in result.summary]
    page = template("report.html").render(
        title=printable(title),
        summary=result.summary,
        readings=readings,
        notices=notices_of(readings),
        remarks=remarks_on(result.summary),
        sample_rate=result.sample_rate,
        recorded=_recorded(result),
        analysed_by=result.version,
        files=files_in(folder),
        has_heart=has_heart,
        advice=result.summary[LEAD.figure] is None and what_to_try(LEAD.reason_in(result.summary)),
        beat_count=len(s1_s),
        reliable_share=reliable_share(result.heart_rates),
        whole=whole,
        held=held,
        marks=marks_of(beats, held),
        has_edges=any(sound.end_s > sound.start_s for sound in beats),
        close_up=has_heart and _close_up(result, sounds["heart"], held, tracks["heart"].gain),
        median=median and _median_charts(median),
        murmur=median and shown_murmur(result, median, sounds["mixture"], held),
        lung_marks=lung_marks_of(result.lung_sounds, held),
        all_lung_marks=held != whole and lung_strips(result.lung_sounds, whole),
        tracks=tracks.values(),
        outline=held != whole and outline_of(result),
        charts={
            kind: charts.rate_chart(values, result.duration_s, READINGS[kind].axis_step)
            for kind, values in result.series.items()
        },
        intervals=charts.interval_chart(s1_s, result.duration_s, result.stretches),
        frequency_ticks=frequency_ticks(),
        drawing_settings=DRAWING,
    )
    write_whole(folder / "report.html", page.encode(errors="replace"))
    return folder / "report.html"


def _has_heart(result: StoredResult) -> bool:
    is_rated = result.summary[LEAD.figure] is not None
    if is_rated or np.isfinite(result.heart_rates).sum() >= FEWEST_READINGS:
        return True
    if LEAD.reason_in(result.summary) == "no heartbeat heard":
        return False
    return len(result.times_of("S1")) >= FEWEST_UNRATED_BEATS


def _recorded(result: StoredResult) -> str | None:
    """Only `listen` knows when."""
    with suppress(LookupError, TypeError, ValueError):
        return f"{datetime.fromisoformat(result.summary['start_time']):%Y-%m-%d at %H:%M}"
    return None


def _close_up(result: StoredResult, heart: Array, held: Span, gain: float) -> dict[str, object]:
    span = close_up_span(result, held)
    first, last = (math.ceil((t - held.start) * media.PLAY_RATE) for t in (span.start, span.end))
    full_scale = media.usual_peak(heart) / gain
    return {"span": span, "gain": gain, "wave": charts.waveform(heart[first:last], full_scale)}


def _median_charts(beat: MedianBeat) -> dict[str, object]:
    span = beat.span
    step_ms = 100 if span.seconds < 0.7 else 200 if span.seconds < 1.3 else 400
    phases = {}
    if len(beat.sounds) == 2:
        s1, s2 = beat.sounds
        phases = {"systole": (s1.end_s, s2.start_s), "diastole": (s2.end_s, span.end)}
    return {
        "count": beat.beats,
        "source": beat.source,
        "marks": marks_of(beat.sounds, span),
        "phases": {name: tuple(map(span.percent, edges)) for name, edges in phases.items()},
        "ticks": [
            (span.percent(ms / 1000), f"{ms} ms" if ms == 0 else ms)
            for ms in range(0, int(1000 * span.end), step_ms)
        ],
        "envelope": charts.envelope(beat.envelope),
        "spectrogram": media.spectrogram_uri(
            beat.levels_db, max(float(beat.levels_db.max()), DARKEST_TOP_DB)
        ),
    }


def frequency_ticks() -> list[charts.Tick]:
    low, high = media.SPECTROGRAM_HZ
    return [
        (round(100 * math.log(high / hertz) / math.log(high / low), 1), f"{hertz} Hz")
        for hertz in FREQUENCY_TICKS_HZ
    ]

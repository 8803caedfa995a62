"""Choose what the report shows, and fill in its template."""

import math
from pathlib import Path

import numpy as np

from ..common.constants import NOTICE
from ..common.text import printable
from ..common.whole_files import write_whole
from ..engine.readings import READINGS
from . import charts, media
from .charts import Span
from .median_beat import BEFORE_S, median_beat
from .stored import Array, StoredResult
from .templates import template

# A longer recording is played and drawn as an excerpt, which keeps the page light.
LONGEST_WHOLE_S = 60
EXCERPT_S = 30
CLOSE_UP_S = 4
RAISED = ("mixture", "heart")  # the others are high enough
FREQUENCY_TICKS_HZ = (50, 200, 1000)


def write_report(folder: Path, title: str) -> Path:
    """Write `report.html` into a finished result folder, and return its path."""
    result = StoredResult(folder)
    whole = shown = Span(0, result.duration_s)
    if result.duration_s > LONGEST_WHOLE_S:
        shown = _steadiest(result.heart_rates, whole, EXCERPT_S)
    close_up = _steadiest(result.heart_rates, shown, CLOSE_UP_S)
    sounds = {
        name: media.audible_band(samples, result.sample_rate)
        for name, samples in result.sounds(shown.start, shown.end).items()
    }
    first, last = (
        math.ceil((t - shown.start) * media.PLAY_RATE) for t in (close_up.start, close_up.end)
    )
    answered = np.isfinite(result.heart_rates)
    page = template("report.html").render(
        title=printable(title),
        notice=NOTICE,
        summary=result.summary,
        sample_rate=result.sample_rate,
        beats=result.beats,
        answered_share=answered.mean() if len(answered) else 0,
        whole=whole,
        shown=shown,
        close_up=close_up,
        close_up_wave=_own_scale_waveform(sounds["heart"][first:last]),
        outline=shown != whole and _own_scale_waveform(result.heart_outline(charts.WIDTH)),
        charts={
            kind: charts.rate_chart(values, result.duration_s, READINGS[kind].axis_step)
            for kind, values in result.series.items()
        },
        intervals=charts.interval_chart(
            result.times_of("S1"), result.duration_s, [start_s for start_s, _ in result.stretches]
        ),
        median=_median(result, sounds["heart"], shown),
        tracks=_tracks(sounds),
        frequency_ticks=_frequency_ticks(),
    )
    write_whole(folder / "report.html", page.encode(errors="replace"))
    return folder / "report.html"


def _steadiest(rates: Array, within: Span, seconds: int) -> Span:
    """The first stretch of that length with the most heart rate readings."""
    answered = np.isfinite(rates[int(within.start) : int(within.end)])
    if len(answered) < seconds:
        return within
    start = within.start + int(np.convolve(answered, np.ones(seconds), "valid").argmax())
    return Span(start, start + seconds)


def _own_scale_waveform(samples: Array) -> str:
    centred = samples - samples.mean()
    return charts.waveform(centred, media.usual_peak(centred))


def _median(result: StoredResult, heart: Array, shown: Span) -> dict[str, object] | None:
    """Of one stretch: another may be another patient."""
    overlaps = [
        Span(max(start_s, shown.start), min(end_s, shown.end))
        for start_s, end_s in result.stretches
    ]
    used = max(overlaps, key=lambda span: span.end - span.start)
    s1_s, s2_s = (
        times[(times >= used.start) & (times <= used.end)] - shown.start
        for times in map(result.times_of, ("S1", "S2"))
    )
    if not (beat := median_beat(heart, s1_s, s2_s)):
        return None
    span = Span(-BEFORE_S, beat.seconds - BEFORE_S)
    step_ms = 100 if beat.seconds < 0.7 else 200 if beat.seconds < 1.3 else 400
    return {
        "count": beat.beats,
        "marks": [
            (span.percent(time_s), name)
            for time_s, name in ((0, "S1"), (beat.s2_s, "S2"))
            if time_s is not None
        ],
        "ticks": [
            (span.percent(ms / 1000), f"{ms} ms" if ms == 0 else ms)
            for ms in range(0, int(1000 * span.end), step_ms)
        ],
        "envelope": charts.envelope(beat.envelope),
        "spectrogram": media.spectrogram_uri(
            beat.levels_db, max(float(beat.levels_db.max()), -300)
        ),
    }


def _tracks(sounds: dict[str, Array]) -> list[dict[str, object]]:
    """The drawings share the mixture's scale, so that the parts can be compared."""
    peak = media.usual_peak(sounds["mixture"])
    levels = {name: media.spectrogram_db(samples) for name, samples in sounds.items()}
    # The floor keeps digital silence dark.
    top_db = max(float(np.quantile(levels["mixture"], 0.999)), -300)
    return [
        {
            "name": name,
            "audio": media.player_uri(samples),
            "higher": name in RAISED and media.player_uri(media.raised(samples), "ULAW"),
            "gain_db": round(20 * math.log10(peak / media.usual_peak(samples))),
            "wave": charts.waveform(samples, peak),
            "spectrogram": media.spectrogram_uri(levels[name], top_db),
        }
        for name, samples in sounds.items()
    ]


def _frequency_ticks() -> list[charts.Tick]:
    low, high = media.SPECTROGRAM_HZ
    return [
        (round(100 * math.log(high / hertz) / math.log(high / low), 1), f"{hertz} Hz")
        for hertz in FREQUENCY_TICKS_HZ
    ]

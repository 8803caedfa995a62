"""Which part of a recording the page holds, and which it first shows close up."""

import numpy as np

from ..results.murmurs import WINDOW_S
from .charts import Span
from .stored import StoredResult

# A longer recording is played and drawn as an excerpt, which keeps the page light.
LONGEST_WHOLE_S = 60
EXCERPT_S = 30
CLOSE_UP_BEATS = 5
SHORTEST_CLOSE_UP_S, LONGEST_CLOSE_UP_S = 2, 4


def held_span(result: StoredResult) -> Span:
    whole = Span(0, result.duration_s)
    if whole.seconds <= LONGEST_WHOLE_S:
        return whole
    return _clearest(result, whole, EXCERPT_S, with_lungs=True)


def close_up_span(result: StoredResult, held: Span) -> Span:
    """About as many beats of a child as of an adult."""
    span, s1_s = _clearest(result, held, LONGEST_CLOSE_UP_S), result.times_of("S1")
    intervals_s = np.diff(s1_s[(s1_s >= span.start) & (s1_s <= span.end)])
    if not len(intervals_s):
        return span
    seconds = max(round(CLOSE_UP_BEATS * np.median(intervals_s)), SHORTEST_CLOSE_UP_S)
    return _clearest(result, span, seconds)


def _clearest(result: StoredResult, within: Span, seconds: int, with_lungs: bool = False) -> Span:
    """The first span of that length with the most seconds that have a rate, and a heart sound.

    A second in which the summary's murmur was heard counts too. With `with_lungs`, so does one
    with a wheeze or crackles.
    """
    if within.seconds < seconds + 1:
        return within
    each = np.arange(int(within.start), int(within.end))
    has_sound = np.isin(each, [int(sound.time_s) for sound in result.beats])
    scores = 2 * np.isfinite(result.heart_rates[each]) + has_sound
    if result.summary.get("murmur") == "heard":
        rows = result.rows_of("murmur.csv")
        heard_s = [int(row["time_s"]) - WINDOW_S // 2 for row in rows if row["murmur"] == "heard"]
        scores += 2 * np.isin(each, heard_s)
    if with_lungs:
        middles_s = [int((event.start_s + event.end_s) / 2) for event in result.lung_sounds]
        scores += 8 * np.isin(each, middles_s)  # there is only about one for each breath
    start = within.start + int(np.convolve(scores, np.ones(seconds), "valid").argmax())
    return Span(start, start + seconds)

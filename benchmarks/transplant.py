"""Real heart sounds at given beat times, by other code and rules than the training's."""

import numpy as np

from training.corpus import Row

FADE_S = 0.015
MARGIN_S = 0.035
# From S1 to S2 changes by about a sixth as much as the interval before it.
SYSTOLE_PER_INTERVAL = 0.17


def at_beat_times(
    audio: np.ndarray, rate: int, marks: list[Row], beats: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Each S1 is centred on a beat. An early beat has a short systole, and little or no S2."""
    names = [mark["sound"] for mark in marks]
    times = np.array(
        [[float(mark[key]) for key in ("start_s", "time_s", "end_s")] for mark in marks]
    )
    firsts = [n for n in range(2, len(marks) - 2) if names[n : n + 3] == ["S1", "S2", "S1"]]
    own_interval = np.mean([times[n + 2, 1] - times[n, 1] for n in firsts])
    sound = np.zeros(round((beats[-1] + 3) * rate))

    def copy(start_s: float, end_s: float, to_s: float, gain: float = 1) -> None:
        piece = audio[round(start_s * rate) : round(end_s * rate)]
        to_edge_s = np.minimum(np.arange(len(piece)), np.arange(len(piece))[::-1]) / rate
        sound[round(to_s * rate) :][: len(piece)] += gain * piece * (to_edge_s / FADE_S).clip(0, 1)

    filled_s, end_s = 0.0, beats[-1] + 0.8
    while filled_s < end_s:
        n = rng.choice(firsts)
        quiet_from, quiet_to = times[n + 1, 2] + MARGIN_S, times[n + 2, 0] - MARGIN_S
        copy(quiet_from, quiet_to, filled_s)
        filled_s += max(quiet_to - quiet_from - FADE_S, 0.001)
    intervals = np.diff(beats, prepend=2 * beats[0] - beats[1], append=beats[-1] + 1)
    for beat, before, after in zip(beats, intervals, intervals[1:], strict=False):
        n = rng.choice(firsts)
        change = np.clip(SYSTOLE_PER_INTERVAL * (before - own_interval), -0.09, 0.04)
        systole = min(times[n + 1, 1] - times[n, 1] + change, after - 0.12)
        s2_gain = np.interp(before / intervals.mean(), [0.5, 1], [0, 1])
        s1_gain = np.exp(rng.normal(0, 0.1))
        for (start, centre, end), at, gain in (
            (times[n], beat, s1_gain),
            (times[n + 1], beat + systole, s2_gain),
        ):
            copy(start - MARGIN_S, end + MARGIN_S, at - (centre - start + MARGIN_S), float(gain))
    return sound[: round(end_s * rate)]

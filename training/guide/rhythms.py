"""Intervals between the beats of an uneven pulse: real ones, varied, and some made up."""

import numpy as np

from ..corpus import Corpus
from .shapes import Rng, log_uniform

SHORTEST_S = 0.25
# The corpus has few people's rhythms, and none with flutter or many runs, so some are made up.
ODDS = {"fibrillation": 0.42, "ectopic": 0.3, "made-up fibrillation": 0.13, "made-up ectopic": 0.15}


def made_up_fibrillation(rng: Rng, count: int) -> np.ndarray:
    """A refractory time and then a random wait; in flutter, a whole number of atrial cycles."""
    if rng.random() < 0.25:
        cycles = rng.choice([2, 3, 4, 5], count, p=rng.dirichlet([2, 1, 1.5, 0.3]))
        return rng.uniform(0.19, 0.25) * (cycles + rng.normal(0, 0.07, count))
    shape = rng.uniform(1.2, 5)
    return rng.uniform(0.25, 0.5) + rng.gamma(shape, log_uniform(rng, 0.12, 0.6) / shape, count)


def made_up_ectopic(rng: Rng, count: int) -> np.ndarray:
    """A steady pulse with early beats, alone or in runs, and the pause that follows them."""
    period, chance = log_uniform(rng, 0.55, 1.35), rng.uniform(0.1, 0.6)
    coupling, intervals = rng.uniform(0.4, 0.75), [period]
    while len(intervals) < count:
        if rng.random() < chance:
            run = rng.choice([1, 2, 3, 7], p=[0.7, 0.16, 0.08, 0.06])
            intervals += list(period * coupling * np.exp(rng.normal(0, 0.07, run)))
            # It resets the pacemaker, or blocks its next beat, or fits between two of them.
            pause = rng.choice([1.1, 2 - coupling, max(1.1 - coupling, 0.5)], p=[0.35, 0.55, 0.1])
            intervals.append(period * pause)
        else:
            intervals.append(period * np.exp(rng.normal(0, 0.025)))
    return np.array(intervals[:count])


class Rhythms:
    def __init__(self, corpus: Corpus) -> None:
        self._real = {
            group: [np.diff(corpus.times(row)) for row in corpus.rows("rhythms", group=group)]
            for group in ("fibrillation", "ectopic")
        }

    def intervals(self, rng: Rng, count: int) -> np.ndarray:
        """In seconds."""
        kind = rng.choice(list(ODDS), p=list(ODDS.values()))
        if kind in self._real:
            series = self._real[kind][rng.integers(len(self._real[kind]))]
            if kind == "fibrillation":  # its intervals are all but independent
                series = series[:: rng.choice([1, -1])]
            series = np.resize(np.roll(series, rng.integers(len(series))), count)
            spread = (series / series.mean()) ** rng.uniform(0.85, 1.5)
            intervals = spread * series.mean() * log_uniform(rng, 0.68, 1.35)
        else:
            make = made_up_ectopic if kind == "made-up ectopic" else made_up_fibrillation
            intervals = make(rng, count)
        return np.clip(intervals, SHORTEST_S * rng.uniform(1, 1.3, count), 2.6)

"""Stage II of Torre-Cruz et al. (2022): verify, correct and name the sounds, cycle by cycle."""

from dataclasses import dataclass
from itertools import combinations
from statistics import median

import numpy as np

MARGIN_S = 0.16  # the paper's eta
MARGIN_SHARE = 0.25  # of the period: a slow heart varies by more than eta
SHORTEST_DIASTOLE_S = 0.1
LONGEST_PERIOD_S = 2.2
SYSTOLE_RANGE_S = (0.14, 0.5)
SYSTOLE_BAR_S = 0.05
SYSTOLE_TOLERANCE = 0.35
PERIOD_WEIGHT = 0.3  # an error in the period against one in the systole, which varies less
PERIODS_REMEMBERED = 5


@dataclass(frozen=True)
class Cycle:
    """One heartbeat: the times of its sounds, the paper's scenario, and which were heard."""

    s1: float
    s2: float
    scenario: str
    s1_heard: bool = True
    s2_heard: bool = True

    @property
    def complete(self) -> bool:
        return self.s1_heard and self.s2_heard

    def mirrored(self) -> "Cycle":
        """The same cycle with time running backwards."""
        return Cycle(-self.s2, -self.s1, self.scenario, self.s2_heard, self.s1_heard)


def fine_detection(sounds: np.ndarray) -> list[Cycle]:
    """The cycles that account for `sounds` (ascending times); none without two in a row."""
    systole = systole_duration(sounds)
    if systole is None:
        return []
    # Every run of four sounds is read as S1 S2 S1 S2, and the best fit is the starting point.
    gaps = np.diff(sounds)
    misfits = np.maximum(np.abs(gaps[:-2] - systole), np.abs(gaps[2:] - systole))
    periods = gaps[:-2] + gaps[1:-1]
    period = float(np.median(periods[misfits <= max(misfits.min(), SYSTOLE_BAR_S)]))
    start = int(np.argmin(misfits + PERIOD_WEIGHT * np.abs(periods - period)))
    if misfits[start] > SYSTOLE_TOLERANCE * systole or period > LONGEST_PERIOD_S:
        return []
    first, second = (Cycle(sounds[i], sounds[i + 1], "C") for i in (start, start + 2))
    earlier = _slide(-sounds[::-1], first.mirrored(), systole, period)
    later = _slide(sounds, second, systole, period)
    return [*(cycle.mirrored() for cycle in reversed(earlier)), first, second, *later]


def systole_duration(sounds: np.ndarray) -> float | None:
    """The paper's beta: the most repeated interval, among those shorter than their neighbours."""
    gaps = np.diff(sounds)
    inner = gaps[1:-1]
    shorter = inner <= (gaps[:-2] + gaps[2:]) / 2
    candidates = inner[shorter & (inner >= SYSTOLE_RANGE_S[0]) & (inner <= SYSTOLE_RANGE_S[1])]
    if len(candidates) == 0:
        return None
    bars = np.abs(candidates[:, None] - candidates) <= SYSTOLE_BAR_S / 2
    return float(candidates[bars[bars.sum(axis=1).argmax()]].mean())


def correct_cycle(heard: np.ndarray, expected: Cycle, systole: float) -> Cycle:
    """The paper's four scenarios, for the sounds `heard` in the window round an expected cycle."""
    if len(heard) == 0:
        return Cycle(expected.s1, expected.s2, "A", s1_heard=False, s2_heard=False)
    pairs = [
        (misfit + PERIOD_WEIGHT * abs(s1 - expected.s1), s1, s2)
        for s1, s2 in combinations(heard.tolist(), 2)
        if (misfit := abs(s2 - s1 - systole)) <= SYSTOLE_TOLERANCE * systole
    ]
    if pairs:
        _, s1, s2 = min(pairs)
        return Cycle(s1, s2, "C" if len(heard) == 2 else "D")
    from_s1, from_s2 = np.abs(heard - expected.s1), np.abs(heard - expected.s2)
    if from_s1.min() <= from_s2.min():
        s1 = heard[from_s1.argmin()]
        return Cycle(s1, s1 + systole, "B", s2_heard=False)
    s2 = heard[from_s2.argmin()]
    return Cycle(s2 - systole, s2, "B", s1_heard=False)


def agreement(cycles: list[Cycle], sound_count: int) -> float:
    """From 0 to 1: how far the cycles are regular, were heard, and use up the sounds."""
    if len(cycles) < 2:
        return 0.0
    systoles = np.array([cycle.s2 - cycle.s1 for cycle in cycles])
    periods = np.diff([cycle.s1 for cycle in cycles])
    errors = ((systoles - np.median(systoles)) / SYSTOLE_BAR_S) ** 2
    errors[1:] += ((periods / np.median(periods) - 1) / MARGIN_SHARE) ** 2
    # A lone sound fits any cycle, so it is weak evidence.
    credit = [2 if cycle.complete else 0.5 * (cycle.scenario == "B") for cycle in cycles]
    return float(2 * (np.exp(-errors / 2) @ credit) / (2 * len(cycles) + sound_count))


def _slide(sounds: np.ndarray, last: Cycle, systole: float, period: float) -> list[Cycle]:
    cycles: list[Cycle] = []
    periods = [period] * PERIODS_REMEMBERED
    while sounds[-1] > (earliest := last.s2 + SHORTEST_DIASTOLE_S):
        period = median(periods[-PERIODS_REMEMBERED:])
        expected = Cycle(last.s1 + period, last.s2 + period, "A")
        margin = max(MARGIN_S, MARGIN_SHARE * period)
        window = np.searchsorted(
            sounds, [max(expected.s1 - margin, earliest), expected.s2 + margin]
        )
        cycle = correct_cycle(sounds[window[0] : window[1]], expected, systole)
        if cycle.complete and last.complete:
            periods.append(cycle.s1 - last.s1)
        cycles.append(cycle)
        last = cycle
    return cycles

"""Settles a column's sample rate, between what the file says and what the user gave."""

from dataclasses import dataclass, field

from ..common.constants import HIGHEST_RATE, LOWEST_RATE
from .columns import Column
from .source import SAME_RATE, MissingRateError, Request
from .stated_rates import MOST_DRIFT, Stated, from_numbers, from_times


@dataclass
class RateFinder:
    numbers: dict[str, float]
    clocks: list[Column]
    request: Request
    _timed: dict[Column, Stated] = field(default_factory=dict)

    def likely(self, signal: Column) -> float | None:
        stated = self._stated(signal)
        given = self.request.rate
        return given if given and stated.is_inferred else stated.rate or given

    def settled(self, signal: Column) -> tuple[int, list[str]]:
        """The rate, and warnings."""
        stated, given = self._stated(signal), self.request.rate
        if not stated.rate:
            rate = self.request.needed_rate(stated.doubt)
            return rate, [f"The given rate was used, but {stated.doubt}."] if stated.doubt else []
        if stated.is_inferred and given and abs(given / stated.rate - 1) > SAME_RATE:
            return round(given), [
                f"The given rate of {given:g} Hz was used, and not the {stated.rate:.6g} Hz that "
                "the file suggests."
            ]
        rate = round(given if given and stated.is_inferred else min(stated.rate, 1e12))
        if stated.is_inferred and not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise MissingRateError(
                f"it suggests a sample rate of {rate} Hz, which is outside {LOWEST_RATE} to "
                f"{HIGHEST_RATE} Hz"
            )
        return rate, stated.warnings

    def _stated(self, signal: Column) -> Stated:
        if signal.rate:
            timed = self._from_times(signal.clock).rate if signal.clock else None
            if timed and abs(timed / signal.rate - 1) > MOST_DRIFT:
                return Stated(
                    doubt=f"its header says {signal.rate:.6g} Hz, and its times {timed:.6g} Hz"
                )
            return Stated(signal.rate)
        stated = from_numbers(self.numbers, signal.name)
        # A log may end between a time and its sample.
        beside = [each for each in self.clocks if abs(each.length - signal.length) <= 1]
        beside.sort(key=lambda each: each.length != signal.length)
        clocks = [signal.clock] if signal.clock else beside
        if stated.rate:
            return self._checked(stated, stated.rate, clocks)
        for clock in clocks:
            if stated.rate is None:
                timed_rate = self._from_times(clock)
                stated = timed_rate if timed_rate.rate or not stated.doubt else stated
        return stated

    def _checked(self, stated: Stated, rate: float, clocks: list[Column]) -> Stated:
        """Times that disagree cast doubt on a `freq`, but an `fs` still counts."""
        timed = [each for clock in clocks if (each := self._from_times(clock).rate)]
        if not timed or any(abs(each / rate - 1) <= MOST_DRIFT for each in timed):
            return stated
        both = f"one of its numbers says {rate:.6g} Hz, and its times {timed[0]:.6g} Hz"
        if stated.is_inferred:
            return Stated(doubt=both)
        warning = (
            f"The file disagrees with itself: {both}. The first was used; if the times are right, "
            "every rate is wrong."
        )
        return Stated(rate, warnings=[warning])

    def _from_times(self, clock: Column) -> Stated:
        if clock not in self._timed:
            self._timed[clock] = from_times(clock)
        return self._timed[clock]

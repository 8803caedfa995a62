"""Which newcomers a ward has room for."""

from collections.abc import Callable
from typing import Any

from .bed import Bed
from .capacity import Capacity

ADMITTED_AT_ONCE = 60
REFUSED_FOR_S = 10
CROWD_S = 1  # one that comes at once is behind for a moment, while its memory is handed out
CATCHING_UP_S = 15


class Admissions:
    def __init__(
        self, reception: Any, capacity: Capacity, most: int, clock: Callable[[], float]
    ) -> None:
        self._reception, self._capacity, self._most, self._clock = reception, capacity, most, clock
        self._calm_s = clock()
        self._refusal, self._refused_s = "", -float("inf")

    def warnings(self) -> list[str]:
        return [self._refusal] * (self._clock() - self._refused_s < 2 * REFUSED_FOR_S)

    def next(self, beds: int, silent: list[Bed]) -> list[int]:
        """The senders to admit now. Those for whom there is no room are dismissed for a while."""
        now_s = self._clock()
        if not self._capacity.is_behind:
            self._calm_s = now_s
        behind_s = min(now_s - self._calm_s, self._reception.listening_s())
        room, cause = self._most - beds, f"--most is {self._most}"
        spare = self._capacity.patients - beds
        if spare <= 0:  # the silent cost next to nothing
            spare += len(silent)
        if behind_s > CATCHING_UP_S:
            spare = 0
        if room > 0 and spare < room:
            room, cause = spare, "the processor cannot keep up with more"
        newcomers, returning = self._reception.newcomers(), []
        names = {bed.sender.name for bed in silent}
        for number in newcomers.copy():
            if (name := self._reception.name_of(number)) in names:  # it takes its own bed's place
                names.remove(name)
                newcomers.remove(number)
                returning.append(number)
        if room <= 0 and newcomers:
            for number in newcomers:
                self._reception.dismiss(number, REFUSED_FOR_S)
            self._refusal = f"The ward is full, so newcomers are refused: {cause}."
            self._refused_s = now_s
        # While the ward catches up, newcomers wait, and their audio is kept.
        return returning + newcomers[: min(max(room, 0), ADMITTED_AT_ONCE) * (behind_s <= CROWD_S)]

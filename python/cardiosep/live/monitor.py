"""What a live stream's readings and counters mean at this moment. lib/live works it out."""

import time
from collections.abc import Callable
from typing import Any

from ..engine.readings import Reading, asked_for, found_in
from ..native import kernels

Message = dict[str, Any]
Status = dict[str, Any]

COUNTERS = ("received", "lost", "late", "duplicate", "invalid", "foreign", "restarts")
NO_AUDIO = kernels.no_audio
WRONG_RATE = kernels.reasons["wrong_sample_rate"]


class Monitor(kernels.monitor):
    """`stats` gives the source's counters as of now. `status` may be called from any thread."""

    def __init__(
        self,
        stats: Callable[[], Message],
        sample_rate: float | None = None,
        clock: Callable[[], float] = time.monotonic,
        counts_loss: bool = True,
    ) -> None:
        super().__init__(clock(), counts_loss)
        self._stats, self.sample_rate, self._clock = stats, sample_rate or 0, clock

    @property
    def readings(self) -> list[Reading]:
        return asked_for(self.describes)

    def add(self, reading: Message) -> bool:
        """Take a reading that comes each second. False if it is from before the last outage."""
        return self.add_at(reading, self._stats(), self._clock())

    def status(self) -> Status:
        return self.status_at(self._stats(), self._clock())

    def summary(self) -> dict[str, Any]:
        """What the stream adds to summary.json."""
        return self.summary_of(self._stats())

    def doubt(self) -> str | None:
        """Why no rate can be trusted, if the audio may not be at the rate that it is taken for."""
        return self.doubt_of(self._stats())


def for_display(status: Status) -> Status:
    """A person may take in the number and miss the warning, so a doubtful rate is not shown."""
    if not status["wrong_sample_rate_hz"] or status["state"] != "live":
        return status
    withheld = {**status, "reason": WRONG_RATE}
    for reading in found_in(status):
        withheld |= dict.fromkeys([reading.figure, *(heading for *_, heading in reading.details)])
        if reading.is_word:
            withheld[f"{reading.kind}_reason"] = WRONG_RATE
    return withheld

"""What Wi-Fi does to a stream, on purpose."""

import heapq
import math
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from .rtp import Timed


@dataclass
class FaultyNetwork:
    """Drops, repeats, delays and bunches packets, and counts what it did."""

    loss: float = 0.0  # the chance for each packet, as is `duplication`
    duplication: float = 0.0
    jitter_s: float = 0.0  # the longest of uniform delays; over a packet's length, it reorders
    burst_s: float = 0.0  # packets wait for the next multiple of this, as for a Wi-Fi beacon
    seed: int | None = None
    dropped: int = field(default=0, init=False)
    duplicated: int = field(default=0, init=False)

    def carry(self, packets: Iterable[Timed]) -> Iterator[Timed]:
        """The packets as they come out, in order of time."""
        if not (self.loss or self.duplication or self.jitter_s or self.burst_s):
            return iter(packets)
        return self._spoiled(packets)

    def _spoiled(self, packets: Iterable[Timed]) -> Iterator[Timed]:
        chance = random.Random(self.seed)
        in_flight: list[Timed] = []
        for sent_s, packet, at_an_end in _with_ends_marked(packets):
            while in_flight and in_flight[0][0] <= sent_s:
                yield self._bunched(heapq.heappop(in_flight))
            # No receiver can miss a packet before the first or after the last, so those stay.
            if chance.random() < self.loss and not at_an_end:
                self.dropped += 1
                continue
            repeats = int(chance.random() < self.duplication)
            self.duplicated += repeats
            for _ in range(1 + repeats):
                heapq.heappush(in_flight, (sent_s + chance.uniform(0, self.jitter_s), packet))
        yield from map(self._bunched, sorted(in_flight))

    def _bunched(self, timed: Timed) -> Timed:
        due_s, packet = timed
        return (math.ceil(due_s / self.burst_s) * self.burst_s if self.burst_s else due_s), packet


def _with_ends_marked(packets: Iterable[Timed]) -> Iterator[tuple[float, bytes, bool]]:
    previous, is_first = None, True
    for timed in packets:
        if previous:
            yield *previous, is_first
            is_first = False
        previous = timed
    if previous:
        yield *previous, True

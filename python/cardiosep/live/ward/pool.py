"""A few threads that serve each patient in turn."""

import heapq
import threading
import time
from collections.abc import Callable
from itertools import count
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Pool(Generic[Item]):
    """`serve` gets an item and how late it is, and returns the wait until its next turn, or None.

    An item that wants its next turn at once goes behind all that are due, so it starves no other.
    """

    def __init__(self, threads: int, serve: Callable[[Item, float], float | None]) -> None:
        self.error: Exception | None = None
        self._serve, self._order = serve, count()
        self._due: list[tuple[float, int, Item]] = []
        self._changed = threading.Condition()
        self._is_draining = False
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(threads)]
        for thread in self._threads:
            thread.start()

    def add(self, item: Item, wait_s: float = 0) -> None:
        with self._changed:
            heapq.heappush(self._due, (time.monotonic() + wait_s, next(self._order), item))
            self._changed.notify()

    def drain(self) -> None:
        """Serve each item without waiting, until none wants another turn."""
        with self._changed:
            self._is_draining = True
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def _next(self) -> tuple[Item, float] | None:
        with self._changed:
            while self._due or not self._is_draining:
                late_s = time.monotonic() - self._due[0][0] if self._due else -1
                if late_s >= 0 or self._is_draining:
                    return heapq.heappop(self._due)[2], late_s
                self._changed.wait(max(-late_s, 0.005))  # a few turns at each waking
        return None

    def _work(self) -> None:
        while turn := self._next():
            try:
                wait_s = self._serve(*turn)
            except Exception as error:
                self.error = error
                continue
            if wait_s is not None:
                with self._changed:
                    heapq.heappush(
                        self._due, (time.monotonic() + wait_s, next(self._order), turn[0])
                    )

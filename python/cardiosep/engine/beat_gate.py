"""Keeps a published detector's beats only where the rate's readings hear a heart."""

from collections import deque
from typing import Any

Event = dict[str, Any]
JUDGED_AFTER_S = 2  # a reading looks back, and needs a few beats
KEPT_READINGS = 3600


class BeatGate:
    def __init__(self, reasons_for_none: tuple[str, ...]) -> None:
        self._reasons = reasons_for_none
        self._readings: deque[Event] = deque(maxlen=KEPT_READINGS)
        self._waiting: deque[Event] = deque()

    def passed(self, events: list[Event], beats: list[Event]) -> list[Event]:
        """Those of the beats so far whose reading is among the events so far, and hears a heart."""
        readings, passed = self._readings, []
        readings.extend(event for event in events if event["kind"] == "heart_rate")
        self._waiting.extend(beats)
        while self._waiting and readings:
            judge = readings[0]
            if not judge["final"] and judge["time_s"] < self._waiting[0]["time_s"] + JUDGED_AFTER_S:
                readings.popleft()
            elif judge.get("reason") in self._reasons:
                self._waiting.popleft()
            else:
                passed.append(self._waiting.popleft())
        return passed

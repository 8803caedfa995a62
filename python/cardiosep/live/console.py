"""The live status on standard output, as a line for people or as JSON."""

import json
import math
import time

from ..common.text import printable, topic_of
from ..engine.readings import LEAD, Reading, formatted, found_in
from .monitor import Status, for_display
from .outlets import Outlet

REPEATED_AFTER_S = 20
INDENT = " " * 8  # the width of the time


def describe(status: Status, width: float = math.inf) -> str:
    """In a narrow terminal, the confidence and then the loss make way for the readings."""
    status = for_display(status)
    if status["state"] == "waiting":
        return "waiting: no audio has arrived"
    minutes, seconds = divmod(int(status["time_s"]), 60)
    parts = [f"{minutes:3d}:{seconds:02d}"]
    if status["state"] == "lost":
        return f"{parts[0]}  signal lost"
    if status[LEAD.figure] is None:
        parts.append(f"{LEAD.name} -- ({status['reason']})")
    else:
        parts.append(_phrase(LEAD, status))
    parts.append(confidence := f"confidence {status['confidence']:.2f}")
    for reading in found_in(status)[1:]:
        if status.get(reading.figure) is not None:
            parts.append(_phrase(reading, status))
        elif reading.is_on_request:
            reason = status[f"{reading.kind}_reason"]
            parts.append(reading.lack.lower() + f" ({reason})" * (reason != status["reason"]))
    lost = status["loss_percent"]
    parts.append(loss := "loss unknown" if lost is None else f"loss {lost:.1f} %")
    for spared in (confidence, loss):
        if len("  ".join(parts)) > width:
            parts.remove(spared)
    return "  ".join(parts)


def _phrase(reading: Reading, status: Status) -> str:
    return reading.phrase.format(formatted(status[reading.figure], 0))


def _two_rows(line: str, width: int) -> tuple[str, str]:
    """Cut between two readings. The second row is empty if all fit in the first."""
    cut = line.rfind("  ", len(INDENT), width + 2)
    if len(line) <= width or cut < 0:
        return line[:width], ""
    return line[:cut], (INDENT + line[cut:].lstrip())[:width]


class FreshWarnings:
    """Lets a warning through once, and again only if it has been gone for a while."""

    def __init__(self) -> None:
        self._seen_s: dict[str, float] = {}

    def __call__(self, warnings: list[str]) -> list[str]:
        now_s, fresh = time.monotonic(), []
        for warning in warnings:
            if now_s - self._seen_s.get(topic_of(warning), -REPEATED_AFTER_S) >= REPEATED_AFTER_S:
                fresh.append(warning)
            self._seen_s[topic_of(warning)] = now_s
        return fresh


class Console:
    """On a terminal the line is rewritten in place. Warnings go to standard error."""

    def __init__(self, as_json: bool, output: Outlet, errors: Outlet) -> None:
        self._as_json, self._output, self._errors = as_json, output, errors
        self._in_place = output.is_terminal and not as_json
        self._line_is_open = self._has_second_row = False
        self._fresh, self._name = FreshWarnings(), None

    def show(self, status: Status) -> None:
        if status["name"] not in (None, self._name):
            self._name = status["name"]
            self.say(f"The stethoscope's name is {self._name}")
        for warning in self._fresh(status["warnings"]):
            self.say(f"warning: {printable(warning)}")
        if self._in_place:
            width = self._output.size().columns - 1
            first, second = _two_rows(describe(status, width), width)
            self._has_second_row |= bool(second)
            below = f"\n{second}\x1b[K\x1b[A" * self._has_second_row
            self._output.write(f"\r{first}\x1b[K{below}", is_frame=True)
            self._line_is_open = True
        else:
            self._output.write((json.dumps(status) if self._as_json else describe(status)) + "\n")

    def say(self, text: str) -> None:
        self.end_line()
        self._errors.write(text + "\n")

    def end_line(self) -> None:
        if self._line_is_open:
            self._output.write("\n" * (1 + self._has_second_row))
            self._line_is_open = self._has_second_row = False

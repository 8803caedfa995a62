"""The live status on standard output, as a line for people or as JSON."""

import json
import time

from ..common.text import printable, topic_of
from ..engine.readings import LEAD, OTHERS, Reading, formatted
from .monitor import Status, for_display
from .outlets import Outlet

REPEATED_AFTER_S = 20


def describe(status: Status) -> str:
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
    parts.append(f"confidence {status['confidence']:.2f}")
    parts += [_phrase(each, status) for each in OTHERS if status[each.figure] is not None]
    loss = status["loss_percent"]
    return "  ".join([*parts, "loss unknown" if loss is None else f"loss {loss:.1f} %"])


def _phrase(reading: Reading, status: Status) -> str:
    return reading.phrase.format(formatted(status[reading.figure], 0))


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
        self._line_is_open = False
        self._fresh, self._name = FreshWarnings(), None

    def show(self, status: Status) -> None:
        if status["name"] not in (None, self._name):
            self._name = status["name"]
            self.say(f"The stethoscope's name is {self._name}")
        for warning in self._fresh(status["warnings"]):
            self.say(f"warning: {printable(warning)}")
        line = json.dumps(status) if self._as_json else describe(status)
        if self._in_place:
            self._output.write(f"\r{line[: self._output.size().columns - 1]}\x1b[K", is_frame=True)
            self._line_is_open = True
        else:
            self._output.write(line + "\n")

    def say(self, text: str) -> None:
        self.end_line()
        self._errors.write(text + "\n")

    def end_line(self) -> None:
        if self._line_is_open:
            self._line_is_open = False
            self._output.write("\n")

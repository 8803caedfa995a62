"""The live status on standard output, as a line for people or as JSON."""

import json
import os
import shutil
import sys

from ..common.text import topic_of
from ..engine.readings import LEAD, OTHERS, Reading, formatted
from .monitor import Status, for_display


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


def stop_writing() -> None:
    """After a broken pipe: Python flushes once more on leaving, and would complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Console:
    """On a terminal the line is rewritten in place. Each warning goes once to standard error."""

    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._in_place = sys.stdout.isatty() and not as_json
        self._line_is_open = False
        self._warned: set[str] = set()

    def show(self, status: Status) -> bool:
        """False once nobody reads any more, as when the output is piped to `head`."""
        try:
            for warning in status["warnings"]:
                self._warn_once(warning)
            line = json.dumps(status) if self._as_json else describe(status)
            if self._in_place:
                width = shutil.get_terminal_size().columns - 1
                print(f"\r{line[:width]}\x1b[K", end="", flush=True)
                self._line_is_open = True
            else:
                print(line, flush=True)
        except BrokenPipeError:
            stop_writing()
            return False
        return True

    def say(self, text: str) -> None:
        self.end_line()
        print(text, file=sys.stderr, flush=True)

    def end_line(self) -> None:
        if self._line_is_open:
            self._line_is_open = False
            print(flush=True)

    def _warn_once(self, warning: str) -> None:
        kind = topic_of(warning)
        if kind not in self._warned:
            self._warned.add(kind)
            self.say(f"warning: {warning}")

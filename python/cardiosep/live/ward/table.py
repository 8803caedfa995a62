"""A ward on standard output: a table for people, or a JSON object for each patient each second."""

import json
import shutil
import sys
import time
from typing import Any

from ...engine.readings import LEAD, OTHERS, Reading, formatted
from ..console import stop_writing
from .ward import Ward

NAME_WIDTH = 22


def _heading(reading: Reading) -> str:
    return reading.heading.removesuffix("/min")


HEADING = "  ".join(
    [
        f"{'Patient':{NAME_WIDTH}} {'Source':8}   Time",
        _heading(LEAD),
        "Conf.",
        *map(_heading, OTHERS),
        " Loss",
    ]
)


def table(rows: list[dict[str, Any]]) -> list[str]:
    live = sum(row["state"] == "live" for row in rows)
    return [
        f"{live} of {len(rows)} live" if rows else "waiting: no audio has arrived",
        *([HEADING] if rows else []),
        *map(_line, rows),
    ]


def _line(row: dict[str, Any]) -> str:
    name = row["name"] if len(row["name"]) <= NAME_WIDTH else row["name"][: NAME_WIDTH - 1] + "…"
    lead, *others = (
        formatted(row[each.figure], 0, "--").rjust(len(_heading(each))) for each in (LEAD, *OTHERS)
    )
    loss = "?" if row["loss_percent"] is None else f"{row['loss_percent']:.1f}%"
    minutes, seconds = divmod(int(row["time_s"]), 60)
    figures = "  ".join([f"{minutes:3d}:{seconds:02d}", lead, f"{row['confidence']:5.2f}", *others])
    return (
        f"{name:{NAME_WIDTH}} {row['id'][-8:]} {figures} {loss:>6}  {row['reason'] or ''}".rstrip()
    )


class WardConsole:
    def __init__(self, ward: Ward, as_json: bool) -> None:
        self._ward, self._as_json = ward, as_json
        self._next_table_s = 0.0

    def show(self) -> bool:
        """False once nobody reads any more."""
        ward = self._ward
        while ward.news:
            print(ward.news.popleft(), file=sys.stderr, flush=True)
        statuses = [ward.statuses.popleft() for _ in range(len(ward.statuses))]
        try:
            if self._as_json:
                print("".join(json.dumps(status) + "\n" for status in statuses), end="", flush=True)
            elif time.monotonic() >= self._next_table_s:
                self._next_table_s = time.monotonic() + 0.9
                self._draw(table([bed.row() for bed in ward.beds()]))
        except BrokenPipeError:
            stop_writing()
            return False
        return True

    def _draw(self, lines: list[str]) -> None:
        if not sys.stdout.isatty():
            print(*lines, "", sep="\n", flush=True)
            return
        width, height = shutil.get_terminal_size()
        lines = self._ward.warnings() + lines
        if len(lines) >= height:
            lines[height - 2 :] = [f"… and {len(lines) - height + 2} more: --web shows all"]
        print(
            "\x1b[H" + "".join(f"{line[: width - 1]}\x1b[K\n" for line in lines) + "\x1b[J",
            end="",
            flush=True,
        )

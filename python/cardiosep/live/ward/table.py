"""A ward on standard output: a table for people, or a JSON object for each patient each second."""

import json
import sys
import time
from collections import defaultdict
from typing import Any

from ...engine.readings import LEAD, Reading, formatted, found_in
from ..outlets import Outlet
from .ward import Ward

NAME_WIDTH, LEAST_NAME_WIDTH, WORD_WIDTH = 22, 11, 9


def _heading(reading: Reading) -> str:
    heading = reading.heading.removesuffix("/min")
    return heading.rjust(WORD_WIDTH * reading.is_on_request)


def _headings(row: dict[str, Any], is_roomy: bool) -> str:
    """Those after the name."""
    others = map(_heading, found_in(row)[1:])
    return "  ".join(
        [
            f" {'Source':8}" * is_roomy + "   Time",
            _heading(LEAD),
            *["Conf."] * is_roomy,
            *others,
            " Loss",
        ]
    )


def table(rows: list[dict[str, Any]], width: int = sys.maxsize) -> list[str]:
    """In a narrow terminal the names are shortened, and a reason gets a line of its own.

    If that is not enough, the source and the confidence go.
    """
    if not rows:
        return ["waiting: no audio has arrived"]
    is_roomy = len(_headings(rows[0], True)) + LEAST_NAME_WIDTH <= width
    headings = _headings(rows[0], is_roomy)
    name_width = min(max(width - len(headings), LEAST_NAME_WIDTH), NAME_WIDTH)
    short_names = defaultdict(set)
    for row in rows:
        short_names[_short(row["name"], name_width)].add(row["name"])
    live = sum(row["state"] == "live" for row in rows)
    lines = [f"{live} of {len(rows)} live", f"{'Patient':{name_width}}{headings}"]
    for row in rows:
        name = _short(row["name"], name_width)
        if len(short_names[name]) > 1:  # cut, it would be another's, so it stands whole above
            lines.append(row["name"])
            name = ""
        line = f"{name:{name_width}} " + _figures(row, is_roomy)
        reason = f"  {row['reason'] or ''}".rstrip()
        lines += [line, reason] if reason and len(line + reason) > width else [line + reason]
    return lines


def _short(name: str, width: int) -> str:
    """Names that start alike mostly differ at their ends."""
    half = width // 2
    return name if len(name) <= width else name[:half] + "…" + name[half + 1 - width :]


def _figures(row: dict[str, Any], is_roomy: bool) -> str:
    lead, *others = (
        formatted(row.get(each.figure), 0, "--").rjust(len(_heading(each)))
        for each in found_in(row)
    )
    loss = "?" if row["loss_percent"] is None else f"{row['loss_percent']:.1f}%"
    minutes, seconds = divmod(int(row["time_s"]), 60)
    confidence = [f"{row['confidence']:5.2f}"] * is_roomy
    figures = "  ".join([f"{minutes:3d}:{seconds:02d}", lead, *confidence, *others])
    return f"{row['source']} " * is_roomy + f"{figures} {loss:>6}"


def frame(notes: list[str], lines: list[str], width: int, height: int) -> str:
    """A whole screen. The notes run on over several rows, since a link that is cut is of no use."""
    room = max(height - 1 - sum(-(-len(note) // width) for note in notes), 1)
    if len(lines) > room:
        lines = [*lines[: room - 1], f"… and {len(lines) - room + 1} more: --web shows all"]
    rows = notes + [line[: width - 1] for line in lines]
    # At the right edge, erasing would take the last character with it.
    return (
        "\x1b[H"
        + "".join(row + "\x1b[K" * (len(row) % width > 0) + "\n" for row in rows)
        + "\x1b[J"
    )


class WardConsole:
    """On a terminal the table is drawn over and over, under the `notes` and the warnings."""

    def __init__(
        self, ward: Ward, as_json: bool, notes: list[str], output: Outlet, errors: Outlet
    ) -> None:
        self._ward, self._as_json, self._notes = ward, as_json, notes
        self._output, self._errors = output, errors
        self._next_table_s = 0.0

    def show(self) -> None:
        ward, output = self._ward, self._output
        while ward.news:
            self._errors.write(ward.news.popleft() + "\n")
        statuses = [ward.statuses.popleft() for _ in range(len(ward.statuses))]
        if self._as_json:
            output.write("".join(json.dumps(status) + "\n" for status in statuses))
        elif time.monotonic() >= self._next_table_s:
            self._next_table_s = time.monotonic() + 0.9
            rows = [bed.row() for bed in ward.beds()]
            if output.is_terminal:
                lines = table(rows, output.size().columns - 1)
                output.write(
                    frame(self._notes + ward.warnings(), lines, *output.size()), is_frame=True
                )
            else:
                output.write("\n".join(table(rows)) + "\n\n")

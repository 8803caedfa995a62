"""From result messages to the rows of the CSV files and to summary.json."""

from collections.abc import Sequence
from typing import Any

from ..common.constants import NOTICE
from ..engine.readings import READINGS
from ..engine.settings import Settings
from ..native import kernels
from .csv_files import DIGITS, KINDS, Row, cells_of

FORMAT_VERSION = 1
PATIENCE_S = 120  # one kind is never this far behind another, unless it is not coming


class Digest:
    """The engine's own code sums the messages up, so every host gets the same figures."""

    def __init__(self) -> None:
        self._summary = kernels.summary_builder()
        # By second and file: each kind's cells, until all that share the line have come.
        self._unjoined: dict[tuple[int, str], dict[str, Row]] = {}
        self._given_up_s = -1
        self.kinds_seen: set[str] = set()

    def note_break(self, start_s: float, end_s: float) -> None:
        """Call it before any message from after its start is taken."""
        self._summary.note_break(start_s, end_s)

    def take(self, event: dict[str, Any]) -> list[tuple[str, Row]]:
        """Returns the rows that the message completes, each with its file."""
        self._summary.add(event)
        reading = READINGS.get(event["kind"])
        self.kinds_seen.add(event["kind"])
        if reading is None or event.get("final"):
            return []
        if not reading.figure:
            return [(file, cells_of(event, file)) for file in reading.files]
        rows = []
        for file in reading.files:
            line = round(event["time_s"]), file
            if len(KINDS[file]) > 1 and line[0] <= self._given_up_s:
                continue
            self._unjoined.setdefault(line, {})[reading.kind] = cells_of(event, file)
            if len(self._unjoined[line]) == len(KINDS[file]):
                rows.append(self._joined(*line))
        oldest = next(iter(self._unjoined), None)
        if oldest and oldest[0] < event["time_s"] - PATIENCE_S:
            self._given_up_s = max(self._given_up_s, oldest[0])
            rows.insert(0, self._joined(*oldest))
        return rows

    def take_unmatched(self) -> list[tuple[str, Row]]:
        """The rows that wait only for kinds of which nothing has ever come."""
        lines = [
            (second, file)
            for (second, file), cells in sorted(self._unjoined.items())
            if not (set(KINDS[file]) - set(cells)) & self.kinds_seen
        ]
        self._given_up_s = max([self._given_up_s, *(second for second, _ in lines)])
        return [self._joined(*line) for line in lines]

    def take_rest(self) -> list[tuple[str, Row]]:
        """The rows for which some kind never came."""
        return [self._joined(*line) for line in sorted(self._unjoined)]

    def _joined(self, second: int, file: str) -> tuple[str, Row]:
        row: Row = {heading: 0 if heading == "confidence" else None for heading in DIGITS[file]}
        for cells in self._unjoined.pop((second, file)).values():
            row |= cells
        return file, row | {"time_s": second}

    def summary(
        self, settings: Settings | None, duration_s: float, warnings: Sequence[str]
    ) -> dict[str, Any]:
        figures = self._summary.result(duration_s)
        return {
            "format_version": FORMAT_VERSION,
            "method": settings and settings.method,
            "beats": settings and settings.beats,
            "duration_s": round(duration_s, 4),
            **figures,
            "warnings": [*warnings, *figures["warnings"]],
            "notice": NOTICE,
        }

"""The engine's table of readings. include/cardiosep/readings.h explains the fields."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from ..native import kernels


@dataclass(frozen=True)
class Reading:
    kind: str
    label: str
    port: str
    keys: list[str]
    reasons: list[str]
    files: dict[str, list[tuple[str, int, str]]]  # each column's key, digits and heading
    figure: str
    unit: str
    heading: str
    phrase: str
    part: str
    digits: int
    axis_step: float
    details: list[tuple[str, int, str]]
    notice: str
    summed_kind: str
    is_on_request: bool
    comes_with: str

    @property
    def is_word(self) -> bool:
        return not self.unit

    @property
    def lack(self) -> str:
        """In place of a value that is withheld. "No murmur" would be taken for an answer."""
        return f"{self.label} not judged" if self.is_word else f"No {self.label.lower()}"

    @property
    def name(self) -> str:
        """In the pages' ids and classes."""
        return self.kind.removesuffix("_rate")

    @property
    def charted_file(self) -> str | None:
        """The file with the figure's value each second, if that can be drawn."""
        for name, columns in self.files.items():
            if self.axis_step and any(heading == self.figure for *_, heading in columns):
                return name
        return None

    def value_in(self, message: dict[str, Any]) -> Any:
        return message.get(self.keys[0])

    def reason_in(self, summary: dict[str, Any]) -> str | None:
        return summary.get(f"{self.kind}_reason")


READINGS = {row["kind"]: Reading(**row) for row in kernels.readings()}
EACH_SECOND = [reading for reading in READINGS.values() if reading.figure]
# A display shows the lead's confidence and reason, and only the value of the others.
LEAD = EACH_SECOND[0]


def asked_for(describe: bool) -> list[Reading]:
    """The readings that come each second."""
    return [reading for reading in EACH_SECOND if describe or not reading.is_on_request]


def found_in(*summaries: Container[str]) -> list[Reading]:
    """Likewise, where what was asked for shows only in the keys of summaries or statuses."""
    return [
        reading
        for reading in EACH_SECOND
        if not reading.is_on_request or any(reading.figure in each for each in summaries)
    ]


def notices_of(readings: list[Reading]) -> list[str]:
    return [f"{reading.label}: {reading.notice}" for reading in readings if reading.notice]


def formatted(value: float | str | None, digits: int, missing: str = "") -> str:
    if value is None:
        return missing
    return value if isinstance(value, str) else f"{value:.{digits}f}"

"""One patient of a ward, and who it is."""

import ipaddress
import re
from collections import Counter
from functools import cached_property
from typing import Any

from ...engine.readings import found_in
from ..console import FreshWarnings
from ..monitor import Status, for_display
from ..patient import Patient

TILE_KEYS = (
    "state",
    "confidence",
    "reason",
    "loss_percent",
    "warnings",
)


def label_of(names: dict[str, str], address: str, source: int, name: str | None) -> str | None:
    """A name goes before an address, which another stethoscope may have been given since."""
    keys = [(name or "").lower(), f"{address}/{source:08x}", address]
    return next((names[key] or None for key in keys if key in names), None)


class Sender:
    """An address, and a source there: RTP's SSRC, or the port that bare PCM comes from."""

    def __init__(self, number: int, name: str | None, names: dict[str, str]) -> None:
        self.number, self.name = number, name
        self.address, self.source = str(ipaddress.IPv4Address(number >> 32)), number & 0xFFFFFFFF
        self.id = f"{self.address}-{self.source:08x}"
        self.label = label_of(names, self.address, self.source, name)

    @cached_property
    def lasting_id(self) -> str:
        """The same after a restart, if it has a name. It can stand in a link."""
        if not self.name or re.fullmatch(r"[A-Za-z][\w.@-]*", self.name):
            return self.name or self.id
        return f"name-{self.name.encode().hex()}"


class Bed:
    def __init__(self, sender: Sender, patient: Patient) -> None:
        self.sender, self.patient = sender, patient
        self.tile_id = sender.id
        self.is_replaced = False  # its stethoscope has restarted, and has a new bed
        self.warnings: list[str] = []
        self.fresh_warnings = FreshWarnings()

    @property
    def name(self) -> str:
        return self.sender.label or self.sender.name or self.sender.address

    def identified(self, status: Status, ward_warnings: list[str]) -> Status:
        sender = self.sender
        identity = {"ssrc": sender.source, "id": sender.id, "label": sender.label}
        return status | identity | {"warnings": status["warnings"] + ward_warnings}

    def row(self) -> dict[str, Any]:
        status = for_display(self.patient.monitor.status())
        return {
            "id": self.tile_id,
            "name": self.name,
            "source": f"{self.sender.source:08x}",
            "time_s": status["time_s"],
            **{key: status[key] for key in TILE_KEYS},
            **{reading.figure: status[reading.figure] for reading in found_in(status)},
        }

    def tile(self) -> dict[str, Any]:
        trace = self.patient.trace
        return {**self.row(), "sketch": trace.sketch() if trace else ""}


def tiles_of(beds: list[Bed]) -> list[dict[str, Any]]:
    """No two have the same title."""
    tiles = [bed.tile() for bed in beds]
    titles = Counter(tile["name"] for tile in tiles)
    for tile in tiles:
        if titles[tile["name"]] > 1:
            tile["name"] += f" {tile['source']}"
    return tiles


def in_order(beds: list[Bed]) -> list[Bed]:
    """By name, with Bed 2 before Bed 10."""

    def place(bed: Bed) -> tuple[Any, ...]:
        pieces = re.split(r"(\d{1,18})", bed.name.casefold())
        return [
            int(each) if index % 2 else each for index, each in enumerate(pieces)
        ], bed.sender.number

    return sorted(beds, key=place)

"""One patient of a ward, and who it is."""

import ipaddress
from typing import Any

from ...engine.readings import EACH_SECOND
from ..monitor import Status, for_display
from ..patient import Patient

TILE_KEYS = (
    "state",
    *(reading.figure for reading in EACH_SECOND),
    "confidence",
    "reason",
    "loss_percent",
)


class Sender:
    """An address, and a source there: RTP's SSRC, or the port that bare PCM comes from."""

    def __init__(self, number: int, names: dict[str, str]) -> None:
        self.number = number
        self.address, self.source = str(ipaddress.IPv4Address(number >> 32)), number & 0xFFFFFFFF
        self.id = f"{self.address}-{self.source:08x}"
        self.label = (
            names.get(f"{self.address}/{self.source:08x}") or names.get(self.address) or None
        )


class Bed:
    def __init__(self, sender: Sender, patient: Patient) -> None:
        self.sender, self.patient = sender, patient
        self.name = sender.label or sender.address

    def identified(self, status: Status) -> Status:
        sender = self.sender
        return {**status, "ssrc": sender.source, "id": sender.id, "label": sender.label}

    def row(self) -> dict[str, Any]:
        status = for_display(self.patient.monitor.status())
        return {
            "id": self.sender.id,
            "name": self.name,
            "time_s": status["time_s"],
            **{key: status[key] for key in TILE_KEYS},
        }

    def tile(self) -> dict[str, Any]:
        trace = self.patient.trace
        return {**self.row(), "sketch": trace.sketch() if trace else ""}

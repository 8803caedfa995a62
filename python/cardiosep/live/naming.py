"""A sender's stable name, and the RTCP that announces it, as the firmware's does."""

import hashlib
import socket
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from .rtp import Timed

INTERFACES = Path("/sys/class/net")
RECEIVER_REPORT, SOURCE_DESCRIPTION, CNAME = 201, 202, 1
# Often at first, so that one lost packet does not leave a newcomer without its name.
EARLY_EVERY_S, EARLY_FOR_S, EVERY_S = 0.2, 0.9, 2.5


def name_of_this_machine() -> str:
    """From a MAC address, and a real card's if there is one: virtual ones come and go."""
    found = []
    for interface in INTERFACES.glob("*"):
        with suppress(OSError):
            digits = (interface / "address").read_text().strip().replace(":", "")
            if len(digits) == 12 and digits.strip("0"):
                is_made_up = bool(int(digits[:2], 16) & 2)
                found.append(
                    (not (interface / "device").exists(), is_made_up, interface.name, digits)
                )
    digits = min(found)[-1] if found else hashlib.sha256(socket.gethostname().encode()).hexdigest()
    return f"cardiosep-{digits[:12]}"


def announcement(ssrc: bytes, name: str) -> bytes:
    """A compound packet must start with a report, here an empty one."""
    items = bytes([CNAME, len(name)]) + name.encode("ascii")
    items += bytes(4 - len(items) % 4)
    report = struct.pack("!BBH4s", 0x80, RECEIVER_REPORT, 1, ssrc)
    return (
        report + struct.pack("!BBH4s", 0x81, SOURCE_DESCRIPTION, 1 + len(items) // 4, ssrc) + items
    )


def is_announcement(packet: bytes) -> bool:
    return packet[:4] == b"\x80\xc9\x00\x01"


def with_names(packets: Iterable[Timed], name: str, copies: int = 1) -> Iterator[Timed]:
    """Puts announcements among RTP packets. Several copies are NAME-1, NAME-2 and so on."""
    announcements: dict[bytes, bytes] = {}
    due_s: dict[bytes, float] = {}
    for time_s, packet in packets:
        ssrc = packet[8:12]
        if time_s >= due_s.get(ssrc, 0):
            if ssrc not in announcements:
                own = f"{name}-{len(announcements) + 1}" if copies > 1 else name
                announcements[ssrc] = announcement(ssrc, own)
            due_s[ssrc] = time_s + (EARLY_EVERY_S if time_s < EARLY_FOR_S else EVERY_S)
            yield time_s, announcements[ssrc]
        yield time_s, packet

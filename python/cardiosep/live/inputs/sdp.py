"""A session description (RFC 8866), as ffmpeg and GStreamer write one for their RTP streams."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MOST_BYTES = 65536
LAST_TYPE = 127
STATIC_TYPES = {"0": "PCMU/8000", "8": "PCMA/8000", "10": "L16/44100/2", "11": "L16/44100"}
ENCODING = re.compile(r"(L16|L24|PCMU|PCMA)/(\d{1,6})(?:/([1-8]))?", re.IGNORECASE)


def read_sdp(path: Path) -> dict[str, Any]:
    """The first audio stream that can be received, as fields of a Stream. Raises ValueError."""
    with path.open("rb") as file:
        text = file.read(MOST_BYTES).decode("utf-8-sig", "replace")
    session, *media = re.split(r"^m=", text, flags=re.MULTILINE)
    offers = [(section, *offer) for section in media for offer in _offers(section)]
    if not offers:
        raise ValueError("it describes no audio in plain RTP (no line m=audio PORT RTP/AVP TYPE)")
    for section, port, payload_type, name in offers:
        if encoding := ENCODING.fullmatch(name):
            return {
                "group": _address(f"{section}\n{session}"),
                "port": port,
                "format": encoding[1].lower(),
                "sample_rate": int(encoding[2]),
                "channels": int(encoding[3] or 1),
                "payload_type": payload_type,
            }
    raise ValueError(f"its audio is {offers[0][3]!r}; L16, L24, PCMU and PCMA can be received")


def _offers(section: str) -> Iterator[tuple[int, int, str]]:
    """The port, each payload type and its encoding. A port of 0 marks a stream that is off."""
    found = re.match(r"audio +(\d{1,5})(?:/\d+)? +RTP/AVPF?((?: +\d{1,3}\b)+)", section)
    if not found or not int(found[1]):
        return
    for number in found[2].split():
        mapped = re.search(rf"^a=rtpmap:{number} +(\S+)", section, re.MULTILINE)
        if int(number) <= LAST_TYPE:
            name = mapped[1] if mapped else STATIC_TYPES.get(number, f"payload type {number}")
            yield int(found[1]), int(number), name


def _address(text: str) -> str:
    if not (found := re.search(r"^c=IN IP4 +(\d+\.\d+\.\d+\.\d+)", text, re.MULTILINE)):
        raise ValueError("it has no IPv4 address (no line c=IN IP4 ADDRESS)")
    return found[1]

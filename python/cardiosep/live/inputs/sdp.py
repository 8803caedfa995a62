"""A session description (RFC 8866), as ffmpeg and GStreamer write one for their RTP streams."""

import re
from pathlib import Path
from typing import Any

MOST_BYTES = 65536
STATIC_TYPES = {"0": "PCMU/8000", "8": "PCMA/8000", "10": "L16/44100/2", "11": "L16/44100"}
ENCODING = re.compile(r"(L16|L24|PCMU|PCMA)/(\d{1,6})(?:/([1-8]))?", re.IGNORECASE)


def read_sdp(path: Path) -> dict[str, Any]:
    """The first audio stream's group, port, format, rate and channels. Raises ValueError."""
    with path.open("rb") as file:
        text = file.read(MOST_BYTES).decode("utf-8-sig", "replace")
    session, *media = re.split(r"^m=", text, flags=re.MULTILINE)
    for section in media:
        if found := re.match(r"audio +(\d{1,5})(?:/\d+)? +RTP/AVPF? +(\d+)", section):
            break
    else:
        raise ValueError("it describes no audio in plain RTP (no line m=audio PORT RTP/AVP TYPE)")
    port, payload_type = found.groups()
    mapped = re.search(rf"^a=rtpmap:{payload_type} +(\S+)", section, re.MULTILINE)
    name = mapped[1] if mapped else STATIC_TYPES.get(payload_type, f"payload type {payload_type}")
    if not (encoding := ENCODING.fullmatch(name)):
        raise ValueError(f"its audio is {name!r}; L16, L24, PCMU and PCMA can be received")
    address = re.search(r"^c=IN IP4 +(\d+)(\.\d+\.\d+\.\d+)", f"{section}\n{session}", re.MULTILINE)
    if not address:
        raise ValueError("it has no IPv4 address (no line c=IN IP4 ADDRESS)")
    return {
        "group": address[1] + address[2],
        "port": int(port),
        "format": encoding[1].lower(),
        "sample_rate": int(encoding[2]),
        "channels": int(encoding[3] or 1),
    }

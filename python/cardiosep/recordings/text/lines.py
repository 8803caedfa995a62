"""A text file's lines, whatever its encoding and line ends, in bounded memory."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path

from ..source import RecordingError

MOST_BYTES = 4 << 30
LONGEST_LINE = 4096  # characters; a longer one is a row of samples, and comes in pieces
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(start: bytes) -> str:
    for mark, encoding in MARKS:
        if start.startswith(mark):
            return encoding
    for parity, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[parity::2].count(0) > 0.4 * len(start) > 4 * start[1 - parity :: 2].count(0):
            return encoding
    # Only µ matters outside ASCII, and a board's start-up bytes are in no encoding at all.
    return "cp1252" if b"\xb5s" in start and b"\xc2\xb5s" not in start else "utf-8-sig"


def lines_of(path: Path) -> Iterator[str]:
    """With their ends, which the last line of a log that was cut lacks."""
    if path.stat().st_size > MOST_BYTES:
        raise RecordingError(
            f"it is larger than the limit for text, {MOST_BYTES >> 30} GB; split it"
        )
    with path.open("rb") as file:
        encoding = _encoding(file.read(4096))
        file.seek(0)
        with io.TextIOWrapper(file, encoding, "replace") as text:
            while line := text.readline(LONGEST_LINE):
                yield line

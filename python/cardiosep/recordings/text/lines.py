"""A text file's lines, whatever its encoding and line ends, in bounded memory."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from ..source import RecordingError

MOST_BYTES = 4 << 30
LONGEST_LINE = 4096  # characters; a longer one is a row of samples, and comes in pieces
LONGEST_WHOLE_LINE = 1_000_000
UNPRINTABLE = re.compile("[\0-\x08\x0e-\x1f\x7f\ufffd]")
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


def looks_like_text(start: bytes) -> bool:
    """Printable, and with many digits. A log may begin with a board's garbled start-up bytes."""
    text = start.decode(_encoding(start[:4096]), "replace")
    text = text[len(text) // 4 :]
    unprintable = len(UNPRINTABLE.findall(text))
    digits = sum(map(text.count, "0123456789"))
    is_divided = any(mark in text for mark in "\r\n,; \t")
    return is_divided and unprintable <= 0.01 * len(text) and digits > 0.03 * len(text)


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


def whole_lines(pieces: Iterator[str]) -> Iterator[str]:
    """With the pieces of a long line joined, for layouts whose lines are long but not endless."""
    line = ""
    for piece in pieces:
        line += piece
        if len(line) > LONGEST_WHOLE_LINE:
            raise RecordingError("it has a line of over a million characters")
        if line.endswith("\n"):
            yield line
            line = ""
    if line:
        yield line

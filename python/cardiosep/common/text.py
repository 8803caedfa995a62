"""Text that is shown to people."""

import re
import unicodedata
from collections.abc import Iterable


def printable(text: object) -> str:
    """Escape control characters, and bytes of a file name that are in no known encoding."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def plain_name(name: str) -> str:
    """Results get copied to file systems that ignore case, and how an accent is encoded."""
    return unicodedata.normalize("NFC", name).casefold()


def topic_of(warning: str) -> str:
    """Two warnings that differ only in a figure say the same."""
    return re.sub(r"\d", "", warning)


def merged(*lists: Iterable[str]) -> list[str]:
    """The first warning on each topic."""
    firsts: dict[str, str] = {}
    for warnings in lists:
        for warning in warnings:
            firsts.setdefault(topic_of(warning), warning)
    return list(firsts.values())

"""A folder for each patient, whose name can be taken for no other's."""

import hashlib
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...common.text import plain_name

LONGEST_BYTES = 120


class Folders:
    """Each label has a stem of its own, and a later recording is STEM-2 if that is free."""

    def __init__(self, out: Path, labels: Iterable[str] = ()) -> None:
        self._out = out
        self._stems: dict[str, str] = {}
        self._reserved: set[str] = set()
        # A label that can stand as it is goes first.
        for label in sorted(set(labels), key=lambda label: (_stem(label) != label, label)):
            stem = _stem(label)
            if plain_name(stem) in self._reserved:
                stem += f" ({hashlib.sha256(label.encode()).hexdigest()[:6]})"
            self._stems[label] = stem
            self._reserved.add(plain_name(stem))

    def new(self, name: str) -> Path:
        """Made here and now, so it is nobody else's. No name can lead out of the ward's folder."""
        stem = self._stems.get(name) or _stem(name)
        for number in count(1):
            folder = self._out / (stem if number == 1 else f"{stem}-{number}")
            if (number == 1 and name in self._stems) or plain_name(
                folder.name
            ) not in self._reserved:
                with suppress(FileExistsError):
                    folder.mkdir()
                    break
        return folder


def _stem(name: str) -> str:
    """Many scripts write their vowels as marks, which `\\w` would not match."""
    kept = (c if unicodedata.category(c)[0] in "LMN" or c in " .()+,-" else "_" for c in name)
    stem = "".join(kept).lstrip(". -").encode()[:LONGEST_BYTES]
    return stem.decode(errors="ignore").rstrip(". ") or "patient"

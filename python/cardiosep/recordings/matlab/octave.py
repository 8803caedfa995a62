"""Octave's text format, which its `save` writes by default, whatever the file is called."""

import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..named_signals import MOST_DEPTH, MOST_VARIABLES, check_size
from ..source import CUT_SHORT, RecordingError, warn_once
from ..text.lines import LONGEST_LINE, lines_of

FIRST_VARIABLE = re.compile(rb"(?:[#%][^\n]*\n)?[#%] name: \w+\r?\n[#%] type: ")
KEYWORD = re.compile(r"[#%] (name|type|rows|columns|ndims|length|elements): (.*)")
NUMERIC_TYPE = re.compile(r"((float|u?int\d+) )?(scalar|matrix)|(double_)?range")
MOST_TEXTS = 256


@dataclass
class Entry:
    """A variable, a field or a cell's element. Those that it holds follow it in the file."""

    keys: dict[str, str]
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    texts: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.keys.get("type", "").removeprefix("global ")

    def count(self, key: str) -> int:
        return int(self.keys.get(key, 0))

    @property
    def shape(self) -> list[int]:
        if "ndims" in self.keys:
            return [int(size) for size in self.numbers[: self.count("ndims")]]
        return [self.count("rows"), self.count("columns")]


def is_octave_text(start: bytes) -> bool:
    return bool(FIRST_VARIABLE.match(start))


def octave_variables(path: Path, warnings: list[str]) -> dict[str, Any]:
    entries = _entries(path)
    return {entry.keys["name"]: _value(entry, entries, warnings, 0) for entry in entries}


def _entries(path: Path) -> Iterator[Entry]:
    entry, rest, entries, numbers = Entry({}), "", 0, 0
    for line in lines_of(path):
        if line[0] in "#%":
            if keyword := KEYWORD.match(line):
                if keyword[1] == "name":
                    yield from [entry] * bool(entries)
                    entry, entries = Entry({}), entries + 1
                entry.keys[keyword[1]] = keyword[2].strip()
            if entries > MOST_VARIABLES:
                raise RecordingError(f"it has over {MOST_VARIABLES} variables")
            kind = entry.kind
            has_numbers = NUMERIC_TYPE.fullmatch(kind) or kind == "cell"
        elif kind.endswith("string"):
            if len(entry.texts) < MOST_TEXTS:
                entry.texts.append(line[:MOST_TEXTS].rstrip("\n"))
        elif has_numbers:
            words = (rest + line).split()
            # A long row comes in pieces, and the last line of a file may be cut.
            rest = "" if line[-1].isspace() else words.pop()[:LONGEST_LINE]
            entry.numbers.extend(math.nan if word == "NA" else float(word) for word in words)
            check_size(8 * (numbers := numbers + len(words)))
    if rest and entry.kind.endswith("scalar"):
        raise RecordingError("it is cut short within a number")
    yield entry


def _value(entry: Entry, following: Iterator[Entry], warnings: list[str], depth: int) -> Any:
    if depth > 8 * MOST_DEPTH:
        raise RecordingError("its structures lie too deep within each other")
    if entry.kind.endswith("string"):
        texts = entry.texts[: entry.count("elements")]
        return texts[0] if len(texts) == 1 else texts
    if NUMERIC_TYPE.fullmatch(entry.kind):
        return _numbers(entry, warnings)
    count = math.prod(entry.shape) if entry.kind == "cell" else entry.count("length")
    held = [
        (inner.keys["name"], _value(inner, following, warnings, depth + 1))
        for inner in islice(following, count)
    ]
    if entry.kind == "cell":
        return held[0][1] if len(held) == 1 else [value for _, value in held]
    return dict(held) if entry.kind.endswith("struct") else {}


def _numbers(entry: Entry, warnings: list[str]) -> np.ndarray:
    values = np.frombuffer(entry.numbers)
    if entry.kind.endswith("scalar"):
        return values
    if entry.kind.endswith("range"):
        first, last, step = values[:3].tolist()
        count = max(math.floor((last - first) / step + 1e-6) + 1, 0) if step else 0
        check_size(8 * count)
        return first + step * np.arange(count)
    shape, values = entry.shape, values[entry.count("ndims") :]
    is_by_row = "ndims" not in entry.keys
    if len(values) < math.prod(shape):
        warn_once(warnings, CUT_SHORT)
        if sorted(shape)[:-1] == [1]:
            shape = [len(values), 1]
        elif is_by_row and shape[0] > shape[1]:
            shape[0] = len(values) // shape[1]
        else:
            raise RecordingError("it is cut short within a matrix")
    matrix = values[: math.prod(shape)].reshape(shape, order="C" if is_by_row else "F")
    return matrix.astype(np.int16) if entry.kind == "int16 matrix" else matrix

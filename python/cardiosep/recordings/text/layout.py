"""Works out, from a text file's first lines, where its table starts and how it is divided."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..source import MAX_CHANNELS, RecordingError
from ..stated_rates import RATE_WORDS
from .numbers import LABELLED, MISSING, PADDING, Parse, bare, is_clock_time, is_number, parser_for

SEPARATORS = ("\t", ";", "|", ",", " ", "")  # the last is one column
LEAST_RUN = 8  # rows in a row; a boot message may hold a number too
MONITOR_STAMP = re.compile(r"\d\d:\d\d:\d\d[.:]\d{3} -> ")  # the computer's time, not the board's
RATE_IN_TITLE = re.compile(
    rf"(?<![a-z])(?:{RATE_WORDS})(?:[ _(\[]*hz[)\]]?)?[\s:=,;\"]{{1,4}}(\d+(?:\.\d+)?)(?![\d.]|[, "
    rf"]\d{{3}})\s*(k)?",
    re.IGNORECASE,
)

# Under a row of names. Any short cell may be a unit, but only these show that it is one.
UNIT = re.compile(
    r"[(\[]?([mµμu]?(s|sec|V)|(milli|micro)?(seconds?|volts?)|min(ute)?s?|h|hrs?|hours?)[)\]]?",
    re.IGNORECASE,
)


def split(line: str, separator: str) -> list[str]:
    if " -> " in line:
        line = MONITOR_STAMP.sub("", line, 1)
    if separator in (" ", ""):
        return re.sub(r"(?<=[A-Za-z])([:=]) ", r"\1", line).split() if separator else [line]
    if '"' in line:
        try:
            return next(
                csv.reader(
                    [line.replace("\0", "").strip()], delimiter=separator, skipinitialspace=True
                )
            )
        except (csv.Error, StopIteration):
            return [line]
    return line.split(separator)


def is_blank(line: str) -> bool:
    return not line.strip(PADDING + ",;|")


@dataclass(frozen=True)
class Layout:
    separator: str
    first_row: int  # among the lines
    parsers: dict[int, Parse]  # by the cell's place; the others hold text
    names: list[str]
    stated_rates: dict[str, float]


def find_layout(lines: Sequence[str]) -> Layout:
    separator, places = _separator(lines)
    rows = [split(line, separator) for line in lines]
    fits = [_numeric_places(row, places) == places for row in rows]
    first = _first_row(lines, fits)
    sample = [row for row, fit in zip(rows[first:], fits[first:], strict=True) if fit]
    parsers = {place: parser_for([row[place] for row in sample]) for place in places}
    names = _names(lines[:first], separator, sample[-1], places)
    names = [
        f"{name} (s)" if is_clock_time(parse) else name
        for name, parse in zip(names, parsers.values(), strict=True)
    ]
    stated = (found for line in lines[:first] for found in RATE_IN_TITLE.finditer(line))
    rates = {
        f"line{index}.fs": float(found[1]) * (1000 if found[2] else 1)
        for index, found in enumerate(stated, 1)
    }
    return Layout(separator, first, parsers, names, rates)


def _numeric_places(row: list[str], allowed_empty: tuple[int, ...] = ()) -> tuple[int, ...]:
    places = [place for place, cell in enumerate(row) if is_number(cell)]
    gaps = [
        place for place in allowed_empty if place < len(row) and bare(row[place]).lower() in MISSING
    ]
    return tuple(sorted(places + gaps)) if places else ()


def _separator(lines: Sequence[str]) -> tuple[str, tuple[int, ...]]:
    """The first that divides most lines alike, and the places that then hold numbers."""
    body = [line for line in lines[len(lines) // 2 :] if not is_blank(line)]
    body = body[:: max(1, len(body) // 600)]
    for separator in SEPARATORS:
        rows = [split(line, separator) for line in body]
        shapes = Counter((len(row) > 1, _numeric_places(row)) for row in rows)
        (is_divided, places), count = shapes.most_common(1)[0] if rows else ((False, ()), 0)
        if not places or count < 0.6 * len(body) or is_divided != bool(separator):
            continue
        if separator == "," and _commas_are_decimal(lines, body):
            continue
        if separator == " " and _spaces_group_digits(body):
            continue
        if len(places) > MAX_CHANNELS + 1:
            raise RecordingError(f"it has {len(places)} columns; the limit is {MAX_CHANNELS}")
        return separator, places
    raise RecordingError("it is not a table of numbers: no separator divides its lines alike")


def _commas_are_decimal(lines: Sequence[str], body: list[str]) -> bool:
    """In 0,512 the comma may part two columns, or a number from its fraction."""
    if any(re.search(r"\d,\d+ +-?\d+,\d", line) for line in body):
        return True
    pairs = [re.fullmatch(r"(-?\d+),(\d+(?:[eE][-+]?\d+)?)|-?\d+", line.strip()) for line in body]
    if not all(pairs):
        grouped = (re.fullmatch(r"-?\d{1,3}(,\d{3})*(\.\d+)?", line.strip()) for line in body)
        return all(grouped) and not all("," in line for line in body)
    divided = [pair for pair in pairs if pair and pair[2]]
    if len(divided) < len(pairs) or any(
        pair[1] == "-0" or re.match(r"0\d|.*[eE]", pair[2]) for pair in divided
    ):
        return True
    titles = [
        line for line in lines[: len(lines) // 2] if not is_blank(line) and not is_number(line)
    ]
    return bool(titles) and "," not in titles[-1] and len({pair[1] for pair in divided}) < 20


def _spaces_group_digits(body: list[str]) -> bool:
    grouped = all(re.fullmatch(r"-?\d{1,3}(\s\d{3})*([.,]\d+)?", line.strip()) for line in body)
    return grouped and any(len(line.split()) == 1 or re.search(r"\s0\d\d", line) for line in body)


def _first_row(lines: Sequence[str], fits: list[bool]) -> int:
    start = run = 0
    for index, (line, fit) in enumerate(zip(lines, fits, strict=True)):
        if fit:
            start, run = start if run else index, run + 1
            if run == LEAST_RUN:
                return start
        elif not is_blank(line):
            run = 0
    raise RecordingError("it is not a table of numbers: it has too few rows")


def _names(
    above: Sequence[str], separator: str, row: list[str], places: tuple[int, ...]
) -> list[str]:
    """From the cells' own labels, or from the header and perhaps a row of units under it."""
    labels = [LABELLED.match(row[place].strip(PADDING)) for place in places]
    if any(labels):
        return [label[1] if label else "" for label in labels]
    headers: list[list[str]] = []
    for line in [line for line in above if not is_blank(line)][:-3:-1]:
        line = line.lstrip("#% ")
        cells = split(re.sub(r" +(?=[(\[])", "", line) if separator == " " else line, separator)
        if (
            len(cells) <= places[-1]
            or len(cells) > len(row) + 1
            or (len(cells) > len(row) and not is_blank(cells[-1]))
        ):
            break
        headers.insert(0, [cells[place].strip(PADDING.replace("[]", "")) for place in places])
        if not all(len(name.strip("()[]")) <= 4 or UNIT.fullmatch(name) for name in headers[0]):
            break
    is_title = len(places) == 1 and any(len(header[0].split()) > 3 for header in headers)
    if not headers or is_title:
        return [""] * len(places)
    if len(headers) == 2 and not any(map(UNIT.fullmatch, headers[1])):
        del headers[0]
    return [" ".join(parts).strip() for parts in zip(*headers, strict=True)]

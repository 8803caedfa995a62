"""One cell of a table as a number."""

import re
from collections.abc import Callable, Sequence
from datetime import date

Parse = Callable[[str], float]

PADDING = " \t\r\n\0\x1a\"'\u00a0\u200b\ufeff[]"
CLOCK = re.compile(
    r"(?:(\d{4})[-/](\d\d)[-/](\d\d)[T ])?(?:(\d{1,3}):)?(\d\d?):(\d\d(?:[.,]\d+)?)(?:Z|"
    r"[+-]\d\d:?\d\d)?"
)
LABELLED = re.compile(r"([A-Za-z_][\w ]{0,31}?) ?[:=] ?(?=[-+.\d])")  # as Arduino's plotter takes
SPACES_IN_DIGITS = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3})")
NUMBER = re.compile(r"[-+−]?(?:\d[\d.,'’ \u00a0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "inf", "-inf", "ovf"}


def bare(cell: str) -> str:
    cell = cell.strip(PADDING)
    return cell[label.end() :] if (label := LABELLED.match(cell)) else cell


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell := bare(cell)) or CLOCK.fullmatch(cell))


def _groups_thousands(mark: str, cells: Sequence[str]) -> bool:
    """1,234 among 987 and 12,345 is a thousand and more; among 0,5 it is not."""
    marked = [cell for cell in cells if mark in cell]
    other = "," if mark == "." else r"\."
    pattern = re.compile(rf"[-+−]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+({other}\d+)?")
    if not marked or not all(pattern.fullmatch(cell) for cell in marked):
        return False
    return len(marked) < len(cells) or any(cell.count(".") + cell.count(",") > 1 for cell in marked)


def parser_for(cells: Sequence[str]) -> Parse:
    """For the column that these cells start. It raises ValueError for a cell that is no number."""
    numbers = [bare(cell) for cell in cells if is_number(cell)]
    if any(CLOCK.fullmatch(cell) for cell in numbers[1:2]):
        return _seconds
    grouping = next((mark for mark in ",." if _groups_thousands(mark, numbers)), "")

    def parse(cell: str) -> float:
        if not grouping:
            try:
                return float(cell)
            except ValueError:
                pass
        cell = SPACES_IN_DIGITS.sub("", bare(cell)).replace("−", "-")
        if cell.lower() in MISSING:
            return float("nan")
        if grouping or ("," in cell and "." in cell):
            cell = cell.replace(grouping or min(",.", key=cell.index), "")
        return float(cell.replace(",", "."))

    return parse


def is_clock_time(parse: Parse) -> bool:
    return parse is _seconds


def _seconds(cell: str) -> float:
    if not (clock := CLOCK.fullmatch(cell.strip(PADDING))):
        raise ValueError(cell)
    year, month, day, hours, minutes, seconds = clock.groups()
    days = (
        date(int(year), int(month), int(day)).toordinal() - date(2020, 1, 1).toordinal()
        if year
        else 0
    )
    return ((24 * days + int(hours or 0)) * 60 + int(minutes)) * 60 + float(
        seconds.replace(",", ".")
    )

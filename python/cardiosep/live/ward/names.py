"""The user's labels for the stethoscopes."""

import codecs
import csv
import ipaddress
import re
from contextlib import suppress
from pathlib import Path

from ...common.text import printable
from .folders import Folders

MOST_BYTES = 1 << 22
LONGEST_LABEL = 200
ADDRESS = re.compile(r"(\d{1,3}(?:\.\d{1,3}){3})(?:[/ ]([0-9a-fA-F]{8})|:(\d{1,5}))?")
OWN_NAME = re.compile(r"cardiosep-[0-9a-f]{12}(-\d+)?", re.IGNORECASE)
OTHER_NAME = re.compile(r"(?![\d.:/]+$|#)[!-~]+")  # no spaces, and no mistyped address
KEY_HEADING = re.compile(r"address|ip|sender|stethoscope|device|cname|host", re.IGNORECASE)
LABEL_HEADING = re.compile(r"label|name|patient|bed", re.IGNORECASE)


def read_names(path: Path) -> dict[str, str]:
    """By a stethoscope's name in lower case, its address, or address/SSRC.

    The label is the first other cell, or the one headed so.
    """
    rows = _rows(_decoded(path))
    plain = [
        (at, place) for at, cells in enumerate(rows) if (place := _plain_key(cells)) is not None
    ]
    first_plain = plain[0][0] if plain else len(rows)
    heading_row = max((at for at in range(first_plain) if _is_heading(rows[at])), default=-1)
    headings = rows[heading_row] if heading_row >= 0 else []
    key_column = plain[0][1] if plain else _key_column(headings)
    if heading_row < 0:  # in words that are not known here, or none
        headings = next(
            (cells for cells in reversed(rows[: first_plain * bool(plain)]) if any(cells)), []
        )

    names: dict[str, str] = {}
    for number, cells in enumerate(rows[heading_row + 1 :], heading_row + 2):
        place = _plain_key(cells)
        if (
            place is None
            and key_column < len(cells) > 1
            and OTHER_NAME.fullmatch(cells[key_column])
        ):
            place = key_column
        if place is None:
            if (
                number > (first_plain if plain else 0)
                and (names or plain)
                and any(cells)
                and cells[0][:1] != "#"
            ):
                raise ValueError(
                    f"line {number} has no stethoscope's name, and no address such as 192.168.1.20"
                )
            continue
        key, label = _key(cells[place], number), _label(cells, place, headings)
        if names.setdefault(key, label) != label:
            raise ValueError(f"line {number} gives {key} a second label")
    if not names:
        raise ValueError("it has no row with a stethoscope and a label, such as 192.168.1.20,Bed 1")
    return names


def _rows(text: str) -> list[list[str]]:
    if declared := re.match(r"sep=(.)\r?\n", text):
        separator, text = declared[1], text[declared.end() :]
    else:
        key = rf"\d+\.\d+\.\d+\.\d+(?:[/:]\w+)?|{OWN_NAME.pattern}"
        beside = "".join(
            each[0]
            for each in re.finditer(rf"(?:{key})\"? *[,;\t]|[,;\t] *\"?(?:{key})", text, re.I)
        )
        starts = "".join(re.findall(r"^[^,;\t\n]*([,;\t])", text, re.MULTILINE))
        separator = max(",;\t", key=(beside or starts).count)
    lines = text.replace("\0", "").splitlines(keepends=True)
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"it is not a CSV file ({error})") from None
    return [[cell.strip() for cell in row] for row in rows]


def _plain_key(cells: list[str]) -> int | None:
    """The cell that can only be a stethoscope. Its name outlasts its address."""
    kinds = (OWN_NAME, ADDRESS)
    return next(
        (at for kind in kinds for at, cell in enumerate(cells) if kind.fullmatch(cell)), None
    )


def _is_heading(cells: list[str]) -> bool:
    words = [
        word for cell in cells if not re.search(r"\d", cell) for word in re.findall(r"\w+", cell)
    ]
    known = [word for word in words if KEY_HEADING.fullmatch(word) or LABEL_HEADING.fullmatch(word)]
    return len(cells) > 1 and len(known) > 1


def _key_column(headings: list[str]) -> int:
    for words in (KEY_HEADING, re.compile("name", re.IGNORECASE)):
        for at, heading in enumerate(headings):
            if any(map(words.fullmatch, heading.split())):
                return at
    return 0


def _label(cells: list[str], place: int, headings: list[str]) -> str:
    others = [
        at for at, cell in enumerate(cells) if cell and at != place and not ADDRESS.fullmatch(cell)
    ]
    headed = [at for at in others if at < len(headings) and LABEL_HEADING.search(headings[at])]
    return printable(next((cells[at] for at in headed + others), "")[:LONGEST_LABEL])


def _decoded(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ValueError(f"it is over {MOST_BYTES >> 20} MB")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    return data.decode("cp1252", "replace")  # Excel's plain "CSV" in Western Europe


def _key(cell: str, line: int) -> str:
    if not (found := ADDRESS.fullmatch(cell)):
        return cell.lower()
    try:
        address = ipaddress.IPv4Address(".".join(str(int(part)) for part in found[1].split(".")))
    except ValueError:
        raise ValueError(f"line {line}: {cell} is not an IPv4 address") from None
    source = int(found[2], 16) if found[2] else int(found[3]) if found[3] else None
    return str(address) if source is None else f"{address}/{source:08x}"


def new_folder(out: Path, name: str) -> Path:
    """For programs of earlier releases. A ward's `Folders` also knows the other labels."""
    return Folders(out).new(name)

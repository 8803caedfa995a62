"""The user's labels for the stethoscopes, and folder names made from them."""

import codecs
import csv
import ipaddress
import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...common.text import printable

MOST_BYTES = 1 << 22
LONGEST_LABEL = 200
LONGEST_FOLDER_BYTES = 120
ADDRESS = re.compile(r"(\d{1,3}(?:\.\d{1,3}){3})(?:[/ ]([0-9a-fA-F]{8})|:(\d{1,5}))?")
LABEL_HEADING = re.compile(r"label|name|patient|bed", re.IGNORECASE)


def read_names(path: Path) -> dict[str, str]:
    """By address, or address/SSRC. The label is the first other cell, or the one headed so."""
    text = _decoded(path)
    if declared := re.match(r"sep=(.)\r?\n", text):
        separator, text = declared[1], text[declared.end() :]
    else:
        beside = "".join(re.findall(r"\d\.\d+(?:[/:]\w+)?\"? *[,;\t]|[,;\t] *\"?\d+\.\d+\.", text))
        separator = max(",;\t", key=beside.count)
    names: dict[str, str] = {}
    headings: list[str] = []
    try:
        rows = list(
            csv.reader(
                text.replace("\0", "").splitlines(keepends=True),
                delimiter=separator,
                skipinitialspace=True,
            )
        )
    except csv.Error as error:
        raise ValueError(f"it is not a CSV file ({error})") from None
    for number, row in enumerate(rows, 1):
        cells = [cell.strip() for cell in row]
        place = next((place for place, cell in enumerate(cells) if ADDRESS.fullmatch(cell)), None)
        if place is None:
            if names and any(cells) and not cells[0].startswith("#"):
                raise ValueError(f"line {number} has no address such as 192.168.1.20")
            headings = cells if any(cells) and not names else headings
            continue
        others = [at for at in range(len(cells)) if at != place]
        headed = [at for at in others if at < len(headings) and LABEL_HEADING.search(headings[at])]
        label = next((cells[at] for at in headed + others if cells[at]), "")
        key = _key(cells[place], number)
        if names.setdefault(key, printable(label[:LONGEST_LABEL])) != printable(
            label[:LONGEST_LABEL]
        ):
            raise ValueError(f"line {number} gives {key} a second label")
    if not names:
        raise ValueError("it has no row with an address and a label, such as 192.168.1.20,Bed 1")
    return names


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
    found = ADDRESS.fullmatch(cell)
    assert found
    try:
        address = ipaddress.IPv4Address(".".join(str(int(part)) for part in found[1].split(".")))
    except ValueError:
        raise ValueError(f"line {line}: {cell} is not an IPv4 address") from None
    source = int(found[2], 16) if found[2] else int(found[3]) if found[3] else None
    return str(address) if source is None else f"{address}/{source:08x}"


def new_folder(out: Path, name: str) -> Path:
    """Made here and now, so it is nobody else's. No label can lead out of `out`."""
    stem = re.sub(r"[^\w .()+,-]", "_", name).lstrip(". -")
    stem = stem.encode()[:LONGEST_FOLDER_BYTES].decode(errors="ignore").rstrip(". ") or "patient"
    for number in count(1):
        folder = out / (stem if number == 1 else f"{stem}-{number}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder

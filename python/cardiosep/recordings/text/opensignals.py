"""OpenSignals text, from BITalino and biosignalsplux: a line of JSON describes each device."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, repeat
from typing import Any

import numpy as np

from ..named_signals import Contents
from ..source import RecordingError
from .lab_rows import check_channel_count, rows_of
from .lines import whole_lines
from .spool import Junk, Spool

DESCRIPTION = re.compile(r"#\s*\{")
JUDGED_ROWS = 200
NOT_ANALOG = re.compile(r"nSeq|DI|[IO]\d")
BITALINO_SUFFIX = re.compile(r"BIT(REV)?$")
MOST_LOST_AT_ONCE = 10_000


@dataclass(frozen=True)
class Channel:
    name: str
    place: int
    rate: float | None


def is_opensignals(start: list[str]) -> bool:
    title = "".join(start[:2])
    is_named = "OpenSignals" in title or '"sampling rate"' in title
    return is_named and any(map(DESCRIPTION.match, start[:2]))


def read_opensignals(lines: Iterator[str]) -> Contents:
    numbered = enumerate(whole_lines(lines), 1)
    text = next((line for _, line in numbered if DESCRIPTION.match(line)), "")
    try:
        devices = json.JSONDecoder().raw_decode(text, text.index("{"))[0].values()
        channels, counter_bits = _channels(
            sorted(devices, key=lambda each: each.get("position", 0))
        )
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise RecordingError("its OpenSignals header is damaged") from None
    check_channel_count(len(channels))
    places, junk = [0, *(channel.place for channel in channels)], Junk()
    rows = rows_of(numbered, "\t", places, junk)
    table = Spool().table(_with_lost_rows(rows, counter_bits), len(places))
    columns = [
        replace(table.part(channel.name, index), rate=channel.rate)
        for index, channel in enumerate(channels, 1)
    ]
    return Contents(columns, warnings=junk.verdict(table.length))


def _channels(devices: list[dict[str, Any]]) -> tuple[list[Channel], int | None]:
    """The analog channels, and the bits of the first column if it counts the samples."""
    channels, first = [], 0
    for device in devices:  # their columns stand side by side
        columns, rate = list(device["column"]), float(device.get("sampling rate", 0))
        analog = [place for place, name in enumerate(columns) if not NOT_ANALOG.fullmatch(name)]
        labels, sensors = device.get("label") or [], device.get("sensor") or []
        for index, place in enumerate(analog[-max(len(labels), len(sensors)) :]):
            label = str(labels[index]) if index < len(labels) else columns[place]
            sensor = BITALINO_SUFFIX.sub("", sensors[index]) if index < len(sensors) else ""
            name = f"{label} ({sensor})" if sensor and sensor != label else label
            channels.append(Channel(name, first + place, rate if 0 < rate < math.inf else None))
        first += len(columns)
    if devices[0]["column"][0] != "nSeq":
        return channels, None
    # Only a BITalino lists the counter's resolution, and only its counter is so short.
    bits = devices[0].get("resolution", [])
    return channels, min(abs(int(bits[0])), 16) if len(bits) == len(devices[0]["column"]) else 16


def _with_lost_rows(rows: Iterator[list[float]], bits: int | None) -> Iterable[list[float]]:
    """Where the counter skips, the radio lost samples. Without their time the heart would race."""
    start = list(islice(rows, JUDGED_ROWS))
    with np.errstate(all="ignore"):
        counts_up = len(start) > 1 and np.mean(np.diff([row[0] for row in start]) == 1) > 0.5
    if bits is None or not counts_up:
        yield from chain(start, rows)
        return
    expected, allowance = start[0][0], float(MOST_LOST_AT_ONCE)
    for row in chain(start, rows):
        lost = (row[0] - expected) % (1 << bits)
        if 0 < lost <= min(allowance, MOST_LOST_AT_ONCE):  # more is a counter that began anew
            yield from repeat([math.nan] * len(row), int(lost))
            allowance -= lost
        expected, allowance = row[0] + 1, allowance + 1
        yield row

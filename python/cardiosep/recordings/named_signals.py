"""Finds the sound and its sample rate among a file's named columns and numbers."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import stated_rates
from .column_choice import choose_column
from .column_rates import RateFinder
from .columns import Column, column_of, playable
from .decibels import check_not_decibels
from .signal_names import is_sound
from .source import MAX_CHANNELS, RecordingError, Request, Source
from .stated_rates import last_name

FEWEST_SAMPLES = 200  # a shorter series is labels or settings
MOST_BYTES = 1 << 30  # of what has to be unpacked into memory
MOST_DEPTH = 8
MOST_VARIABLES = 100_000
LABEL_NAMES = ("labels", "label", "names", "channels", "channel_names", "ch_names", "columns")
TABLE_CLASSES = {"table", "timetable", "timeseries"}
SAVE_PLAIN = "save the sound as a plain array"


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RecordingError(
            f"it unpacks to {size / 2**30:.1f} GB, and the limit is {MOST_BYTES >> 30} GB; save "
            "the sound alone, or as WAV"
        )


@dataclass
class Contents:
    columns: list[Column] = field(default_factory=list)
    numbers: dict[str, float] = field(default_factory=dict)
    labels: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)  # the classes of objects that were passed over

    def add(self, name: str, value: Any, depth: int = 0) -> None:
        """A variable of any kind: structures and cells are searched."""
        if depth > MOST_DEPTH:
            return
        if isinstance(value, dict):
            for key, inner in value.items():
                self.add(f"{name}.{key}" if name else key, inner, depth + 1)
            return
        if not isinstance(value, list):
            value = np.asanyarray(value).squeeze()
            if value.dtype.names:
                return self.add(name, {key: value[key] for key in value.dtype.names}, depth)
            if value.dtype.kind in "fiu":
                return self._add_numbers(name, value)
            value = value.ravel().tolist() if value.dtype.kind in "OU" and value.ndim else []
        if value and all(isinstance(each, str) for each in value):
            if last_name(name).lower() in LABEL_NAMES:
                self.labels = [each.strip() for each in value]
        else:
            for index, inner in enumerate(value[:MAX_CHANNELS], 1):
                self.add(f"{name}{index}", inner, depth + 1)

    def _add_numbers(self, name: str, values: np.ndarray) -> None:
        if values.size == 1:
            self.numbers[name] = float(values.item())
        elif values.size and values.ndim <= 2 and max(values.shape) >= FEWEST_SAMPLES:
            frames = values.reshape(len(values), -1)
            frames = frames.T if frames.shape[1] > len(frames) else frames
            if frames.shape[1] <= MAX_CHANNELS:
                self.columns.append(column_of(name, frames))


def open_contents(contents: Contents, request: Request) -> tuple[Source, int | str | None]:
    """The source, and the channel still to be picked from it."""
    columns = [part for column in contents.columns for part in _parts(column, contents.labels)]
    clocks = [each for each in columns if not each.rate and stated_rates.is_clock(each)]
    signals = [column for column in columns if column not in clocks]
    signals = [each for each in signals if not _is_constant_rate(each, contents.numbers)]
    if all(each.is_empty() for each in signals):
        raise RecordingError(_why_no_series(contents.unread))
    rates = RateFinder(contents.numbers, clocks, request)
    signal, channel, warnings = choose_column(signals, request.channel, rates.likely)
    check_not_decibels(signal)
    rate, rate_warnings = rates.settled(signal)
    blocks, scaling = playable(signal)
    is_guess = bool(warnings) and not is_sound(signal.name)
    if (tables := contents.unread & TABLE_CLASSES) and not is_sound(signal.name):
        warnings.append(f"What the file's {min(tables)} holds was not read; {SAVE_PLAIN}.")
    warnings = [*contents.warnings, *warnings, *signal.warnings, *rate_warnings, *scaling]
    return Source(rate, signal.channels, blocks, signal.length, warnings, is_guess), channel


def _why_no_series(unread: set[str]) -> str:
    cause = f"it holds no series of {FEWEST_SAMPLES} or more real numbers that could be a sound"
    if unread:
        cause += f", and its objects ({', '.join(sorted(unread))}) cannot be read; {SAVE_PLAIN}"
    return cause


def _parts(column: Column, labels: list[str]) -> list[Column]:
    """A matrix's columns, if they have names; and a time in its first column."""
    if column.channels == 1:
        return [column]
    if len(labels) == column.channels:
        return [column.part(label, index) for index, label in enumerate(labels)]
    first = column.part("", 0)
    return (
        [first, column.part(column.name, 1, column.channels - 1)]
        if stated_rates.is_clock(first)
        else [column]
    )


def _is_constant_rate(column: Column, numbers: dict[str, float]) -> bool:
    """A table can state its rate only by a column that repeats it."""
    if column.channels > 1 or not stated_rates.RATE_NAME.fullmatch(last_name(column.name)):
        return False
    values = column.read(0, min(column.length, FEWEST_SAMPLES))
    if len(distinct := np.unique(values[np.isfinite(values)])) == 1:
        numbers[column.name] = float(distinct[0])
    return len(distinct) == 1

"""Finds the sound and its sample rate among a file's named columns and numbers."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import stated_rates
from .channels import channel_index, choose_signal, is_ecg, is_sound
from .columns import Column, playable
from .source import MAX_CHANNELS, RecordingError, Request, Source
from .stated_rates import Stated, last_name

FEWEST_SAMPLES = 200  # a shorter series is labels or settings
MOST_BYTES = 1 << 30  # of what has to be unpacked into memory
MOST_DEPTH = 8
LABEL_NAMES = ("labels", "label", "names", "channels", "channel_names", "ch_names", "columns")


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
            self.numbers[name] = float(values)
        elif values.size and values.ndim <= 2 and max(values.shape) >= FEWEST_SAMPLES:
            frames = values.reshape(len(values), -1)
            frames = frames.T if frames.shape[1] > len(frames) else frames
            if frames.shape[1] <= MAX_CHANNELS:
                self.columns.append(
                    Column(name, len(frames), lambda a, b: frames[a:b], frames.shape[1])
                )


def open_contents(contents: Contents, request: Request) -> tuple[Source, int | str | None]:
    """The source, and the channel still to be picked from it."""
    columns = [part for column in contents.columns for part in _parts(column, contents.labels)]
    clocks = [column for column in columns if stated_rates.is_clock(column)]
    signals = [column for column in columns if column not in clocks]
    signals = [each for each in signals if not _is_constant_rate(each, contents.numbers)]
    if not signals:
        raise RecordingError(
            f"it holds no series of {FEWEST_SAMPLES} or more real numbers that could be a sound"
        )
    signal, channel, warnings = _choose(signals, request.channel)
    stated = stated_rates.from_numbers(contents.numbers, signal.name)
    for clock in clocks:
        if stated.rate is None and clock.length == signal.length:
            timed = stated_rates.from_times(clock)
            stated = timed if timed.rate or not stated.doubt else stated
    rate = round(stated.rate) if stated.rate else request.needed_rate(stated.doubt)
    blocks, scaling = playable(signal)
    is_guess = bool(warnings) and not is_sound(signal.name)
    warnings = [*contents.warnings, *warnings, *stated.warnings, *_overruled(stated), *scaling]
    return Source(rate, signal.channels, blocks, signal.length, warnings, is_guess), channel


def _overruled(stated: Stated) -> list[str]:
    return [f"The given rate was used, but {stated.doubt}."] if stated.doubt else []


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


def _choose(
    signals: list[Column], channel: int | str | None
) -> tuple[Column, int | str | None, list[str]]:
    if len(signals) == 1 and signals[0].channels > 1 and str(channel) != signals[0].name:
        choose_signal([signals[0].name], None)  # refuses a matrix of ECG leads
        return signals[0], channel, []
    # A short name serves where it is the only one of its kind.
    short = [last_name(each.name) for each in signals]
    names = [
        own if short.count(own) == 1 and not _says_what(each.name, own) else each.name
        for own, each in zip(short, signals, strict=True)
    ]
    if channel is not None:
        full = [each.name for each in signals]
        return signals[channel_index(channel, full if channel in full else names)], None, []
    # Marks and features are shorter than the sound, so they rank after it.
    longest = max(each.length for each in signals)
    likely = [
        i for i, each in enumerate(signals) if is_sound(names[i]) or 20 * each.length >= longest
    ]
    index, warnings = choose_signal([names[i] for i in likely], None)
    return signals[likely[index]], None, warnings


def _says_what(path: str, own: str) -> bool:
    """As `ecg.data` does, where `data` alone would not."""
    outer = path.removesuffix(own)
    return is_sound(outer) or is_ecg(outer)

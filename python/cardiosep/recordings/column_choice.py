"""Picks the sound among a file's columns: by name, and where names say nothing, by content."""

from collections.abc import Callable
from dataclasses import replace

from ..common.constants import LOWEST_RATE
from .channels import channel_index, choice_warning, likely_sounds
from .columns import Column
from .signal_names import is_sound, is_trace
from .source import RecordingError
from .stated_rates import last_name
from .traces import first_sound, shape_of

RateOf = Callable[[Column], float | None]


def choose_column(
    signals: list[Column], channel: int | str | None, rate_of: RateOf
) -> tuple[Column, int | str | None, list[str]]:
    """The column, the channel still to be picked from it, and warnings."""
    if len(signals) == 1 and signals[0].channels > 1 and str(channel) != signals[0].name:
        if channel is None:
            return _from_matrix(signals[0], rate_of(signals[0]))
        return signals[0], channel, []
    names = _short_names(signals)
    if channel is not None:
        full = [each.name for each in signals]
        asked = signals[channel_index(channel, full if channel in full else names)]
        if asked.is_empty():
            raise RecordingError(f"its channel {channel} is empty")
        return asked, None, []
    among = _long_and_fast(signals, names)
    ranked = likely_sounds([names[i] for i in among], [signals[i].unit for i in among])
    likely = [among[place] for place in ranked]
    index = likely[0]
    if len(likely) > 1 and not is_sound(names[index]):
        index = likely[first_sound(shape_of(signals[i], rate_of(signals[i])) for i in likely)]
    return signals[index], None, [choice_warning(index, names[index])] * (len(likely) > 1)


def _from_matrix(matrix: Column, rate: float | None) -> tuple[Column, None, list[str]]:
    """All its channels, to be mixed as those of an audio file are, unless some are traces."""
    likely_sounds([matrix.name])  # refuses a matrix of ECG leads
    parts = [matrix.part(matrix.name, index) for index in range(matrix.channels)]
    shapes = [shape_of(part, rate) for part in parts]
    for index, shape in enumerate(shapes):
        if any(shape.is_sound_beside(other) and not other.is_flat for other in shapes):
            warning = f"Only channel {index + 1} was used: another is too slow to be a sound."
            return (
                replace(parts[index], warnings=(f"{warning} --channel picks another.",)),
                None,
                [],
            )
    return matrix, None, []


def _short_names(signals: list[Column]) -> list[str]:
    """A short name serves where it is the only one of its kind."""
    short = [last_name(each.name) for each in signals]
    return [
        own if short.count(own) == 1 and not _says_what(each.name, own) else each.name
        for own, each in zip(short, signals, strict=True)
    ]


def _says_what(path: str, own: str) -> bool:
    """As `ecg.data` does, where `data` alone would not."""
    outer = path.removesuffix(own)
    return is_sound(outer) or is_trace(outer)


def _long_and_fast(signals: list[Column], names: list[str]) -> list[int]:
    """Marks and features are shorter than the sound, and other sensors are slower."""
    filled = [i for i, each in enumerate(signals) if not each.is_empty()]
    longest = max(signals[i].length for i in filled)

    def may_be_sound(signal: Column) -> bool:
        return signal.rate >= LOWEST_RATE if signal.rate else 20 * signal.length >= longest

    return [i for i in filled if is_sound(names[i]) or may_be_sound(signals[i])] or filled

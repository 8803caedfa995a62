"""Find the channel that the user has named, or that its name shows to be the sound."""

from collections.abc import Sequence

from .signal_names import is_chest_sound, is_doubtful, is_ecg, is_sound, is_trace, words_of
from .source import RecordingError

SIDES = {"left": 1, "right": 2}


def channel_index(channel: int | str, names: Sequence[str]) -> int:
    """Resolve a number counted from 1, "left", "right" or one of `names` to an index.

    Whole words of a name will do, if no other name has them.
    """
    word = str(channel).casefold()
    numbers = SIDES | {name.casefold(): i for i, name in enumerate(names, 1) if name}
    number = int(word) if word.isdecimal() else numbers.get(word, 0)
    if not number and not word.lstrip("-").isdecimal() and (wanted := words_of(str(channel))):
        having = [i for i, name in enumerate(names, 1) if f" {wanted} " in f" {words_of(name)} "]
        number = having[0] if len(having) == 1 else 0
    if not 1 <= number <= len(names):
        listed = ", ".join(f"{i} {name}".strip() for i, name in enumerate(names, 1))
        raise RecordingError(f"it has no channel {channel}; its channels are: {listed}")
    return number - 1


def likely_sounds(names: Sequence[str], units: Sequence[str] = ()) -> list[int]:
    """Those that may be the sound, the likeliest first, and never an ECG or another trace."""
    places = range(len(names))
    sounds = [i for i in places if names[i].strip().upper() == "PCG"]
    sounds = sounds or [i for i in places if is_sound(names[i])]
    if sounds:
        return sorted(sounds, key=lambda i: not is_chest_sound(names[i]))
    others = [
        i
        for i in places
        if not is_trace(names[i], units[i] if units else "")
        and (len(names) == 1 or not is_doubtful(names[i]))
    ]
    if not others:
        kind = "ECG" if all(map(is_ecg, names)) else "other signals"
        raise RecordingError(
            f"it holds only {kind} ({', '.join(names)}), and no sound; if one is misnamed, pick it "
            "with --channel"
        )
    return others


def choice_warning(index: int, name: str) -> str:
    used = f"{index + 1} ({name})" if name else index + 1
    return f"Several signals may be sound; {used} was used. --channel picks another."


def choose_signal(names: list[str], channel: int | str | None) -> tuple[int, list[str]]:
    """The one asked for, or else the likeliest sound by its name. Also warnings."""
    if channel is not None:
        return channel_index(channel, names), []
    first, *others = likely_sounds(names)
    return first, [choice_warning(first, names[first])] if others else []

"""Decide which channels make up the mono signal."""

import re
from collections.abc import Sequence

import numpy as np

from .source import RecordingError
from .survey import Survey

SOUND_NAME = re.compile(r"pcg|phono|sound|audio|steth|(?<![a-z])mic(?!ros|rov)", re.IGNORECASE)
ECG_NAME = re.compile(r"e[ck]g|^(ml|lead[ _]?)?(i{1,3}|v[1-6]|av[rlf])$", re.IGNORECASE)
SIDES = {"left": 1, "right": 2}
SAME_SOUND_CORRELATION = 0.7
DEAD_ACTIVITY = 0.1


def channel_index(channel: int | str, names: Sequence[str]) -> int:
    """Resolve a number counted from 1, "left", "right" or one of `names` to an index."""
    word = str(channel).casefold()
    numbers = SIDES | {name.casefold(): i for i, name in enumerate(names, 1) if name}
    number = int(word) if word.isdecimal() else numbers.get(word, 0)
    if not 1 <= number <= len(names):
        listed = ", ".join(f"{i} {name}".strip() for i, name in enumerate(names, 1))
        raise RecordingError(f"it has no channel {channel}; its channels are: {listed}")
    return number - 1


def choose_mix(survey: Survey) -> tuple[dict[int, float], list[str]]:
    """Return a weight for each channel used, and warnings.

    The liveliest channel leads. Those that carry the same sound are averaged with it, turned
    over where their phase is opposite; a plain mean would cancel them.
    """
    power = np.diag(survey.covariance)
    if not power.any():  # mono, or all silent
        return {int(survey.invalid.argmin()): 1.0}, []
    activity = survey.activity if survey.activity.any() else power
    lead = int(activity.argmax())
    correlation = survey.covariance[lead] / np.maximum(np.sqrt(power * power[lead]), 1e-300)
    dead = activity < DEAD_ACTIVITY * activity[lead]
    used = np.flatnonzero(~dead & (np.abs(correlation) >= SAME_SOUND_CORRELATION)).tolist()
    signs = np.sign(correlation[used] * correlation[used[0]])

    warnings = []
    if (signs < 0).any():
        warnings.append("The channels are in opposite phase; they were aligned before mixing.")
    if len(used) < len(power):
        all_dead = len(used) + dead.sum() == len(power)
        reason = "the rest is silent or steady noise" if all_dead else "the channels differ"
        numbers = " + ".join(str(channel + 1) for channel in used)
        warnings.append(f"Only channel {numbers} was used: {reason}. --channel picks another.")
    return dict(zip(used, (signs / len(used)).tolist(), strict=True)), warnings


def is_sound(name: str) -> bool:
    return bool(SOUND_NAME.search(name)) and not is_ecg(name)


def is_ecg(name: str) -> bool:
    return bool(ECG_NAME.search(name.strip()))


def choose_signal(names: list[str], channel: int | str | None) -> tuple[int, list[str]]:
    """The one asked for; or else the one named as a sound, and never an ECG. Also warnings."""
    if channel is not None:
        return channel_index(channel, names), []
    sounds = [i for i, name in enumerate(names) if name.strip().upper() == "PCG"]
    sounds = sounds or [i for i, name in enumerate(names) if is_sound(name)]
    sounds = sounds or [i for i, name in enumerate(names) if not is_ecg(name)]
    if not sounds:
        raise RecordingError(f"it holds only ECG ({', '.join(names)}), and no sound")
    if len(sounds) == 1:
        return sounds[0], []
    used = f"{sounds[0] + 1} ({names[sounds[0]]})" if names[sounds[0]] else sounds[0] + 1
    return sounds[0], [f"Several signals may be sound; {used} was used. --channel picks another."]

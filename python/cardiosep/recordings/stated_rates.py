"""The sample rate that a file states: as a number with a telling name, or by its time stamps."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..common.constants import HIGHEST_RATE, LOWEST_RATE
from .columns import Column
from .signal_names import is_sound, is_trace, words_of

RATE_WORDS = r"fs|f[ _]s|sr|srate|sfreq|fsamp(?:le)?|samp(?:le|ling)?[ _]?(?:rate|freq(?:uency)?)"
RATE_NAME = re.compile(
    rf"(?:(?P<before>\w+)_)?(?:{RATE_WORDS})(?:[ _(\[]*hz[)\]]?)?(?:_?(?P<after>\w+))?",
    re.IGNORECASE,
)
VAGUE_RATE_NAME = re.compile(r"rate|freq(uency)?|hz", re.IGNORECASE)
KILOHERTZ = re.compile(r"(.+?)[ _]?khz", re.IGNORECASE)
STEP_NAME = re.compile(r"dt|ts", re.IGNORECASE)
TIME_NAME = re.compile(
    r"(?:t|x|zeit|temps|tiempo|elapsed|s|ms|[uµμ]s|millis|micros|(?:milli|micro|m)?sec(?:ond)?s?"
    r"|min(?:ute)?s?|h(?:ou)?rs?)(?![a-z\d])|.*time(?!out)",
    re.IGNORECASE,
)
INDEX_NAME = re.compile(
    r"|n|i|k|idx|index|#|no\.?|nr\.?|count(er)?|samples?|sample.?(no\.?|number|index|#)|unnamed.*",
    re.IGNORECASE,
)
UNITS = {
    1e-9: re.compile(r"(?<![a-z])ns(?![a-z])|nano", re.IGNORECASE),
    1e-6: re.compile(r"(?<![a-z])[uµμ]s(ec)?(?![a-z])|micro", re.IGNORECASE),
    1e-3: re.compile(r"(?<![a-z])ms(ec)?(?![a-z])|milli", re.IGNORECASE),
    1.0: re.compile(r"(?<![a-z])s(ec(ond)?s?)?(?![a-z])", re.IGNORECASE),
    60.0: re.compile(r"(?<![a-z])min(s|ut[eo][sn]?)?(?![a-z])", re.IGNORECASE),
    3600.0: re.compile(r"(?<![a-z])h(rs?|ours?)?(?![a-z])", re.IGNORECASE),
}
GUESSED_UNITS = (1e-9, 1e-6, 1e-3, 1.0)
HERTZ = {"hz": 1, "khz": 1000, "samples/s": 1, "samples/sec": 1, "samples/second": 1}
FAST_AUDIO_RATES = (96_000, 192_000)
FASTEST_INFERRED_HZ = 50_000
STRETCH_S = 2
MOST_DRIFT = 0.04  # of a stretch's rate against the whole's
SMALLEST_STRETCHES = 64


@dataclass
class Stated:
    """A rate, or else perhaps why what the file says gives none."""

    rate: float | None = None
    doubt: str | None = None
    warnings: list[str] = field(default_factory=list)
    is_inferred: bool = False  # from times or a vague name, so a rate that is given overrules it


def seconds_in(name: str) -> float | None:
    """The length of the unit of time that `name` mentions."""
    for text in ("s" if name.endswith("(s)") else name, words_of(name)):
        for unit_s, pattern in UNITS.items():
            if pattern.search(text):
                return unit_s
    return None


def from_interval(value: float, unit: str) -> float | None:
    """The rate of a header's "0.5 ms", or of its "2 kHz"."""
    if not 1e-12 < value < 1e12:
        return None
    if hertz := HERTZ.get(unit.strip().lower()):
        return value * hertz
    return 1 / (value * unit_s) if (unit_s := seconds_in(unit)) else None


def last_name(name: str) -> str:
    """Of `record.pcg`, `pcg`."""
    return re.split(r"[./](?=[^\W\d]\w*$)", name)[-1]


def from_numbers(numbers: dict[str, float], signal: str) -> Stated:
    """Of several, the one named for the signal counts, then the one that lies beside it."""
    own, home = last_name(signal).casefold(), signal.removesuffix(last_name(signal))
    ranked: dict[tuple[int, bool], dict[str, float]] = {}
    for path, value in numbers.items():
        name = last_name(path)
        if in_kilohertz := KILOHERTZ.fullmatch(name):
            name, value = in_kilohertz[1], 1000 * value
        if named := RATE_NAME.fullmatch(name):
            owner = (named["before"] or named["after"] or "").casefold()
            rank = (
                3 if owner == own or (is_sound(owner) and is_sound(signal)) else 1 if owner else 2
            )
            if rank < 3 and (is_trace(path) or (owner and not named["before"] and "_" not in name)):
                continue
        elif VAGUE_RATE_NAME.fullmatch(name) and value >= LOWEST_RATE:
            rank = 0
        elif STEP_NAME.fullmatch(name) and 1 / HIGHEST_RATE <= value <= 1 / LOWEST_RATE:
            rank, value = 0, 1 / value
        else:
            continue
        if 0 < value < np.inf:
            ranked.setdefault((rank, path == home + name), {})[path] = value
    if not ranked:
        return Stated()
    rank, _ = key = max(ranked)
    best = ranked[key]
    listed = ", ".join(f"{name} = {value:g}" for name, value in best.items())
    if len({round(value) for value in best.values()}) > 1:
        return Stated(doubt=f"it states several sample rates ({listed})")
    if rank == 1:
        return Stated(
            doubt=f"the only sample rate that it states may be another signal's ({listed})"
        )
    return Stated(next(iter(best.values())), is_inferred=rank == 0)


def is_clock(column: Column) -> bool:
    """Whether it is a time or a count, and no signal: it keeps rising."""
    start = column.read(0, min(column.length, 4096))[1:, 0].astype(float)
    steps = np.diff(start[np.isfinite(start)])
    if column.channels > 1 or len(steps) < 2 or not steps.sum() > 0:
        return False
    is_named = TIME_NAME.match(last_name(column.name).strip())
    return bool(
        np.mean(steps >= 0) >= (0.9 if is_named else 0.999)
        and np.mean(steps > 0) > (0 if is_named else 0.004)
    )


def from_times(column: Column) -> Stated:
    name, stamps = last_name(column.name).strip(), _thinned(column)
    if stamps is None:
        return Stated(doubt="its time stamps are missing or run backwards")
    places, times, unevenness = stamps
    step = (times[-1] - times[0]) / (places[-1] - places[0])
    unit_s = seconds_in(name)
    warnings = []
    if unit_s is None:
        if abs(step - 1) < 0.01 or (name and INDEX_NAME.fullmatch(name)):
            return Stated()  # a count of samples
        fits = [
            unit
            for unit in GUESSED_UNITS
            if LOWEST_RATE * 0.99
            <= 1 / (unit * step)
            <= (HIGHEST_RATE * 1.01 if unit == 1 else FASTEST_INFERRED_HZ)
        ]
        if not fits:
            return Stated(
                doubt=f"its times, {step:.4g} apart, give no sample rate from {LOWEST_RATE} Hz up"
            )
        unit_s = fits[0]
        if unit_s == 1 and _may_be_minutes(1 / step):
            return Stated(doubt="its times have no unit, and may be seconds or minutes")
        if unit_s != 1:
            warnings.append(
                f"The times have no unit; they were taken as {1 / (unit_s * step):.0f} samples a "
                "second."
            )
    rate = 1 / (unit_s * step)
    drift = _drift(places, times / step, STRETCH_S * rate)
    if drift > MOST_DRIFT:
        return Stated(
            doubt=(
                f"its time stamps are uneven (the rate varies by {drift:.0%}), so samples are "
                "missing or the clock is wrong"
            )
        )
    if unevenness > 1.5 * step:
        warnings.append(
            f"The time stamps are uneven. The samples were taken as evenly spaced, at {rate:.0f} "
            "Hz."
        )
    return Stated(rate, warnings=warnings, is_inferred=True)


def _may_be_minutes(rate: float) -> bool:
    """Whether it is too fast to be likely, and a sixtieth of it is a round rate."""
    nearest = 60 * 50 * round(rate / (60 * 50))
    is_round = abs(nearest / rate - 1) < 0.002
    return rate > FASTEST_INFERRED_HZ and is_round and nearest not in FAST_AUDIO_RATES


def _thinned(column: Column) -> tuple[np.ndarray, np.ndarray, float] | None:
    """Some rows and their times, and how far the steps vary beyond the stamps' resolution."""
    every = max(1, min(column.length // (4 * SMALLEST_STRETCHES), 64))
    places, times, smallest, largest, shortest = [], [], np.inf, 0.0, np.inf
    last = column.length - 1  # a log's first and last line may be cut
    for start in range(1, last - 1, every * 1024):
        piece = column.read(start, min(start + every * 1024 + 1, last))[:, 0].astype(float)
        known = np.flatnonzero(np.isfinite(piece))
        steps = np.diff(piece[known]) / np.diff(known)
        if len(known) < 0.9 * len(piece) or (steps < 0).any():
            return None
        smallest, largest = (
            min(smallest, steps[steps > 0].min(initial=np.inf)),
            max(largest, steps.max(initial=0)),
        )
        shortest = min(shortest, steps.min(initial=np.inf))
        kept = np.append(known[::every], known[-1])
        places.append(start + kept)
        times.append(piece[kept])
    if not places or times[-1][-1] <= times[0][0]:
        return None
    step = (times[-1][-1] - times[0][0]) / (places[-1][-1] - places[0][0])
    is_rounded = shortest == 0 and largest < 1.5 * smallest and smallest < 50 * step
    return (
        np.concatenate(places),
        np.concatenate(times),
        0 if is_rounded else max(largest, 3 * (largest - shortest) - step),
    )


def _drift(places: np.ndarray, in_steps: np.ndarray, stretch: float) -> float:
    edges = np.linspace(
        places[0], places[-1], max(int(min((places[-1] - places[0]) / stretch, len(places))), 2) + 1
    )
    return float(np.abs(np.diff(np.interp(edges, places, in_steps)) / np.diff(edges) - 1).max())

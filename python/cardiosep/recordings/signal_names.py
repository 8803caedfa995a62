"""What a signal's name or unit says that it is."""

import re

CHEST_SOUND = re.compile(
    r"pcg|phono|fono|steth|stetos|estetos|auscul|herz ?(ton|tön|schall)"
    r"|(heart|cardi\w*|chest) ?(sound|mic(?!ros|rov)|tone)"
)
ANY_SOUND = re.compile(r"(?<!ultra)sound|audio|\bmi[ck]\b|\bmic(?!ros|rov)|mi[ck]ro(ph|f)on")
ECG = re.compile(r"e[ck]g|ele[ck]tro ?[ck]ardio")
ECG_LEAD = re.compile(
    r"((ml|lead[ _]?)?(i{1,3}|v[1-6]|av[rlf])|lead[ _]?\d+)( ?[(\[].*| [mµu]?v)?", re.IGNORECASE
)
OTHER_TRACE = re.compile(
    r"puls(?!e ?code)|ppg|pleth|oximet|pressure|respirat|spirom|\b(sp|sa|et ?c|c) ?o 2\b"
    r"|\b(bvp|a?bp|nibp|art|cvp|pap|lvp|icp|press|resp|rsp|rip|pzt|belt|airflow|carotid|finapres"
    r"|e[emog]g|eda|gsr|icg|scg|bcg|skt|temperature|lux|mm ?hg|cm ?h 2 ?o)\b"
)
# These may also be a programmer's word for a sound, or a title above a log.
DOUBTFUL = re.compile(
    r"^time$|\b(te?mp|ntc|breath(s|ing)?|acc(el\w*)?|xyz|gyro\w*|flow|volume|force|o 2|ir|red"
    r"|trig(ger)?|markers?|events?|status|stim\w*|sync|digital|btn|seq|hr|bpm|heart ?rate)\b"
)
OTHER_UNIT = re.compile(
    r"mm ?hg|cm ?h2o|kpa|bpm|%|(°|deg(rees)? ?)[cf]|m?l(it(er|re)s?)?(/(s|sec|min))?"
    r"|(micro|[µμu])(siemens|mho)|ohms?|kg",
    re.IGNORECASE,
)


def words_of(name: str) -> str:
    """Of `CardioMic_2`, `cardio mic 2`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def is_ecg(name: str) -> bool:
    return bool(ECG.search(name.lower()) or ECG_LEAD.fullmatch(name.strip()))


def is_chest_sound(name: str) -> bool:
    return bool(CHEST_SOUND.search(words_of(name))) and not is_ecg(name)


def is_sound(name: str) -> bool:
    return is_chest_sound(name) or (bool(ANY_SOUND.search(words_of(name))) and not is_ecg(name))


def is_trace(name: str, unit: str = "") -> bool:
    """Whether it is an ECG, a pulse, a pressure or another measure that is no sound."""
    is_named = is_ecg(name) or OTHER_TRACE.search(words_of(name))
    return bool(is_named or OTHER_UNIT.fullmatch(unit.strip())) and not is_sound(name)


def is_doubtful(name: str) -> bool:
    return bool(DOUBTFUL.search(words_of(name))) and not is_sound(name)

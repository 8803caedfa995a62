"""Keywords as users give them, and as `help` shows them."""

import difflib
import inspect
from collections.abc import Collection, Iterable

from .declaration import Parameter

OTHER_WORDS = dict.fromkeys(("fs", "sr", "rate", "samp_rate", "sfreq", "srate"), "sample_rate")


def check_keywords(given: Iterable[str], known: Collection[str]) -> None:
    """Raises TypeError for a name that is not known, with the one that was likely meant."""
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(OTHER_WORDS.get(name.lower(), name.lower()), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the options are {', '.join(known)}"
            raise TypeError(f"there is no option {name!r}; {hint}")


def signature_of(declared: Iterable[Parameter]) -> inspect.Signature:
    """That of an `__init__` which takes these, in their order."""
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    own = [inspect.Parameter(each.name, kind, default=each.default) for each in declared]
    return inspect.Signature([inspect.Parameter("self", kind), *own])

"""What stands beside a reading that is a word."""

from typing import Any

from .lung_sounds import shares_in_words
from .murmurs import murmur_in_words


def remarks_on(summary: dict[str, Any]) -> dict[str, str]:
    """By kind."""
    share = summary.get("uneven_share") or 0
    return {
        "rhythm": f"{share:.0%} of the times between beats differ clearly from the one before",
        "murmur": murmur_in_words(summary),
        "added_sounds": shares_in_words(summary),
    }

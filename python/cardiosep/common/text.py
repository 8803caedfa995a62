"""Make users' text safe to show."""


def printable(text: object) -> str:
    """Escape control characters, and bytes of a file name that are in no known encoding."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))

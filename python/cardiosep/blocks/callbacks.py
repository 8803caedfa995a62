"""What GNU Radio Companion calls when a variable changes."""

from collections.abc import Callable
from typing import Any

from gnuradio import gr


def set_or_log(setter: Callable[[Any], None], value: Any) -> None:
    """Calls a block's setter, and only logs a value that it refuses: Qt would end the program."""
    # A slider gives floats, even for a count.
    is_whole = isinstance(value, float) and value.is_integer()
    try:
        setter(int(value) if is_whole else value)
    except ValueError as error:
        gr.logger("cardiosep").warn(f"{error}. The last good value stays")
    except TypeError:
        gr.logger("cardiosep").warn(
            f"{value!r} is not a value of the right kind. The last good one stays"
        )

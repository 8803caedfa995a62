"""Argument types and flags that several commands share."""

import argparse
from collections.abc import Callable
from typing import Any

from ..parameters.declaration import Parameter
from ..recordings.bare_pcm import PCM_FORMATS


def within(kind: type, low: float, high: float) -> Callable[[str], float]:
    """An argument type for an int or a float in a range."""

    def number(text: str) -> float:
        if not low <= (value := kind(text)) <= high:
            raise argparse.ArgumentTypeError(f"must be from {low:g} to {high:g}, not {text}")
        return value

    return number


def as_declared(parameter: Parameter, factor: float = 1) -> dict[str, Any]:
    """A flag's type and default. `factor` is for one in a smaller unit than the parameter's."""
    assert parameter.bounds
    low, high, default = (value * factor for value in (*parameter.bounds, parameter.default))
    return {"type": within(parameter.kind, low, high), "default": default}


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--channel",
        help="a number from 1, left, right, or a signal's name (default: those with sound)",
    )
    parser.add_argument(
        "--format",
        choices=tuple(PCM_FORMATS),
        default="s16le",
        help="the samples of a .raw or .pcm file (default: %(default)s)",
    )

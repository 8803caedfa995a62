"""The flags that choose how audio is analysed."""

import argparse
from dataclasses import asdict, fields

from ..parameters.settings import BEAT_DETECTORS, METHODS, Settings
from . import UsageError
from .method_options import add_method_options


def add_settings(parser: argparse.ArgumentParser) -> None:
    """A flag for each field of `Settings`, under the field's name."""
    group = parser.add_argument_group("analysis")
    for name, choices in (("method", METHODS), ("beats", BEAT_DETECTORS)):
        listed = "; ".join(f"{choice}: {text}" for choice, text in choices.items())
        group.add_argument(
            f"--{name}", choices=choices, metavar="NAME", help=f"{listed} (default: guided)"
        )
    for flag, metavar, text in (
        ("--min-bpm", "RATE", "the slowest heart rate (30; 40 for the published methods)"),
        ("--max-bpm", "RATE", "the fastest heart rate (240; 190 for the published methods)"),
        ("--min-confidence", "0..1", "no heart rate under this (0.6; 0 for the published methods)"),
    ):
        group.add_argument(flag, type=float, metavar=metavar, help=text)
    group.add_argument("--weights", metavar="FILE", help="your own weights for the guide network")
    add_method_options(parser)


def settings_from(args: argparse.Namespace) -> Settings:
    """The settings, tried on the blocks so that a wrong value is a wrong call."""
    from ..blocks.analyzer import analyzer

    given = {field.name: getattr(args, field.name) for field in fields(Settings)}
    try:
        settings = Settings(**{name: value for name, value in given.items() if value is not None})
        analyzer(**asdict(settings))
    except ValueError as error:
        raise UsageError(str(error)) from None
    return settings

"""The flags that choose how audio is analysed. Each is made from its declaration."""

import argparse
from dataclasses import fields

from ..engine.settings import Settings
from ..methods import registry
from ..parameters.declaration import Parameter
from . import UsageError


def add_settings(parser: argparse.ArgumentParser) -> None:
    """A flag for each field of `Settings`, under the field's name."""
    group = parser.add_argument_group("analysis")
    for parameter in Settings.parameters():
        _add_flag(group, parameter, _described(parameter))

    shared: dict[str, dict[str, Parameter]] = {}
    for method, options in registry.OPTIONS.items():
        group = parser.add_argument_group(f"--method {method}")
        for parameter in options.parameters():
            if len(registry.methods_taking(parameter.name)) > 1:
                shared.setdefault(parameter.name, {})[method] = parameter
            else:
                _add_flag(group, parameter, _described(parameter))
    group = parser.add_argument_group("several of those methods")
    for by_method in shared.values():
        text = ". ".join(f"{method}: {_described(each)}" for method, each in by_method.items())
        _add_flag(group, next(iter(by_method.values())), text)


def settings_from(args: argparse.Namespace, live: bool = False) -> Settings:
    """The settings, tried on an engine so that a wrong value is a wrong call."""
    from ..engine import Engine

    flags = ((field.name, getattr(args, field.name)) for field in fields(Settings))
    given = {name: value for name, value in flags if value is not None}
    if live:
        given |= registry.METHODS[given.get("method", Settings.method)].live_options
    try:
        settings = Settings(**given)
        Engine(settings=settings)
    except ValueError as error:
        raise UsageError(str(error)) from None
    return settings


def _described(parameter: Parameter) -> str:
    has_default = parameter.default is not None and parameter.kind is not bool
    notes = [f"{parameter.range} {parameter.unit}".strip()] if parameter.bounds else []
    notes += [f"default: {parameter.default}"] if has_default else []
    return parameter.help + (f" ({'; '.join(notes)})" if notes else "")


def _add_flag(group: argparse._ArgumentGroup, parameter: Parameter, text: str) -> None:
    flag, text = f"--{parameter.name.replace('_', '-')}", text.replace("%", "%%")
    if parameter.kind is bool:
        group.add_argument(flag, action="store_true", default=None, help=text)
        return
    word = "NAME" if parameter.choices else "TEXT" if parameter.kind is str else "N"
    metavar = "FILE" if parameter.is_file else word
    group.add_argument(
        flag, type=parameter.kind, choices=parameter.choices or None, metavar=metavar, help=text
    )

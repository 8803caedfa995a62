"""Writes python/cardiosep/__init__.pyi, by which editors and type checkers know the lazy names."""

import inspect
import json
import textwrap
from dataclasses import fields
from pathlib import Path
from typing import Any

from gnuradio import cardiosep
from gnuradio.cardiosep.methods import registry
from gnuradio.cardiosep.parameters.declaration import Parameter, parameters_of

STUB = Path(__file__).parents[1] / "python/cardiosep/__init__.pyi"
START = """# Made by `./gr-cardiosep grc` from the declared parameters.
import os
from typing import Any

from .api import Analysis as Analysis
from .api import Simulation
from .blocks.callbacks import set_or_log as set_or_log

__version__: str
native: Any
released_paths: Any

class _Block:
    def __getattr__(self, name: str) -> Any: ...
"""
LOOSE = {"channel": "int | str | None", "breath_hold": "Any", "quiet_recording": "Any"}


def type_of(parameter: Parameter) -> str:
    if parameter.name in LOOSE:
        return LOOSE[parameter.name]
    if parameter.kind not in (int, float, bool, str):
        return "Any"
    name = "str | os.PathLike[str]" if parameter.is_file else parameter.kind.__name__
    return f"{name} | None" if parameter.default is None or parameter.zero_means else name


def argument(parameter: Parameter) -> str:
    default = parameter.default
    is_plain = default is None or isinstance(default, int | float)
    shown = (
        repr(default) if is_plain else json.dumps(default) if isinstance(default, str) else "..."
    )
    return f"{parameter.name}: {type_of(parameter)} = {shown}"


def settings() -> list[str]:
    """The methods' own options have no default here, since that is left to each method."""
    own = {each.name: argument(each) for each in cardiosep.Settings.parameters()}
    for options in registry.OPTIONS.values():
        for each in options.parameters():
            kind = type_of(each).removesuffix(" | None")
            own.setdefault(each.name, f"{each.name}: {kind}{' | None' * (kind != 'Any')} = None")
    return [own[each.name] for each in fields(cardiosep.Settings)]


def function(name: str, arguments: list[str], result: str, owner: Any = None) -> str:
    lines = "".join(f"    {each},\n" for each in arguments)
    return f"def {name}(\n{lines}) -> {result}:" + (f"\n{documented(owner)}" if owner else " ...\n")


def documented(owner: Any) -> str:
    first = " ".join((inspect.getdoc(owner) or "").split("\n\n")[0].split())
    wrapped = textwrap.fill(f'"""{first}"""', 96)
    return (
        textwrap.indent(wrapped if "\n" not in wrapped else wrapped[:-3] + '\n"""', "    ") + "\n"
    )


def block(name: str) -> str:
    made = getattr(cardiosep, name)
    declared = parameters_of(made)
    arguments = list(map(argument, declared))
    if name == "analyzer":
        arguments = [arguments[0], "*", *settings()]
    elif name == "cofactor_separator":
        arguments = ["reference_rate: float = 8000", "*", *arguments]
    inner = getattr(made, "inner_class", made)
    methods = function("__init__", ["self", *arguments], "None") + "".join(
        f"def set_{each.name}(self, {each.name}: {type_of(each)}, /) -> None: ...\n"
        for each in declared
        if hasattr(inner, f"set_{each.name}")
    )
    return f"class {name}(_Block):\n{documented(made)}\n" + textwrap.indent(methods, "    ")


def block_names() -> list[str]:
    return [name for name in dir(cardiosep) if hasattr(getattr(cardiosep, name), "declared")]


def stub() -> str:
    recording = [
        "samples: Any",
        "sample_rate: Any = None",
        "*",
        f"channel: {LOOSE['channel']} = None",
    ]
    patient = [
        argument(each)
        for each in parameters_of(cardiosep.simulated_patient)
        if each.name not in ("sample_rate", "duration_s")
    ]
    made_up = ["duration_s: float", "sample_rate: float = 8000", "*", *patient]
    choices = textwrap.indent(function("__init__", ["self", *settings()], "None"), "    ")
    parts = [
        START,
        function(
            "analyze",
            [*recording, 'format: str = "s16le"', *settings()],
            "Analysis",
            cardiosep.analyze,
        ),
        function("simulate", made_up, "Simulation", cardiosep.simulate),
        f"class Settings:\n{documented(cardiosep.Settings)}\n{choices}"
        "    def __getattr__(self, name: str) -> Any: ...\n",
        *map(block, block_names()),
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")

"""Brings the files in grc/ into line with the blocks' declared parameters.

A file's label, ports and prose are written by hand, as are `hide`, the option labels and the
assertions that tie two parameters together. The rest is made here, and a test holds it so.
"""

import re
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]
from gnuradio import cardiosep
from gnuradio.cardiosep import native
from gnuradio.cardiosep.engine.readings import READINGS
from gnuradio.cardiosep.parameters.declaration import Parameter, parameters_of

FOLDER = Path(__file__).parents[1] / "grc"
HEADING = "Parameters"
BY_HAND = ("hide", "option_labels", "option_attributes")
ORDER = (
    "id",
    "label",
    "category",
    "flags",
    "templates",
    "cpp_templates",
    "parameters",
    "inputs",
    "outputs",
    "asserts",
    "documentation",
    "file_format",
)
# Where a flowgraph in a window wants another default than a script.
COMPANION_DEFAULTS = {
    ("simulated_patient", "paced"): True,
    ("clusters_separator", "online"): True,
    ("clusters_separator", "criteria"): "spectral,rolloff",
}
# Parameters that only GRC has, and what each adds to the call.
COMPANION_ONLY = {
    "analyzer": (
        Parameter(
            "method_options",
            "Method options",
            dict,
            {},
            "a dictionary of the parameters of that method's own block. For example "
            "{'online': True} for clusters, or "
            "{'breath_hold': 'held.wav', 'quiet_recording': 'quiet.wav'}, which cofactor needs",
        ),
        "**${method_options}",
    ),
    "rate_display": (
        Parameter(
            "gui_hint",
            "GUI Hint",
            str,
            "",
            "its row and column in the window, as for any Qt widget",
        ),
        "",
    ),
    "nmf_separator": (
        Parameter(
            "noise",
            "Noise",
            bool,
            False,
            "show the ports that take the noise out, which need both masks",
        ),
        "",
    ),
}
ARGUMENTS = {("analyzer", "sample_rate"): "(${sample_rate}) or None"}
# A variable's name stays, and any other text becomes a C++ literal.
CPP_TEXT = """<%
import json
cpp_text = lambda text: text if str(text).isidentifier() else json.dumps(text(), ensure_ascii=False)
%>\\
"""
NUMBER_TYPES = {int: "int", float: "real", bool: "bool"}


def entry(parameter: Parameter, earlier: dict[str, Any]) -> dict[str, Any]:
    default = parameter.default
    if parameter.kind is str:
        dtype = "enum" if parameter.choices else "file_open" if parameter.is_file else "string"
        if parameter.is_file and earlier.get("dtype") in ("file_save", "dir_select"):
            dtype = earlier["dtype"]
        default = default or ""
    else:
        dtype = "raw" if default is None else NUMBER_TYPES.get(parameter.kind, "raw")
        default = f"{default:.10g}" if isinstance(default, float) else repr(default)
    dtype = "gui_hint" if parameter.name == "gui_hint" else dtype
    made = {"id": parameter.name, "label": label_of(parameter), "dtype": dtype, "default": default}
    if parameter.choices:
        made["options"] = list(parameter.choices)
    return made | {key: earlier[key] for key in BY_HAND if key in earlier}


def label_of(parameter: Parameter) -> str:
    return (
        f"{parameter.label} ({parameter.unit})"
        if parameter.unit in ("s", "Hz") and parameter.name != "sample_rate"
        else parameter.label
    )


def value_of(parameter: Parameter) -> str:
    return f"'${{{parameter.name}}}'" if parameter.choices else f"${{{parameter.name}}}"


def cpp_value_of(parameter: Parameter) -> str:
    """GRC gives each value as Python code, which for a number is nearly C++."""
    name = parameter.name
    if parameter.choices:
        return f'"${{{name}}}"'
    if parameter.kind is bool:
        return f"${{str(bool({name}())).lower()}}"
    if parameter.kind is float:  # or 1/2 would be 0
        return f"${{str({name}).replace('/', '*1.0/')}}"
    return f"${{cpp_text({name})}}" if parameter.kind is str else f"${{{name}}}"


def cpp_templates(name: str, declared: list[Parameter], live: list[Parameter]) -> dict[str, Any]:
    make = f"this->${{id}} = cardiosep::{name}::make({', '.join(map(cpp_value_of, declared))});"
    templates: dict[str, Any] = {
        "includes": [f"#include <gnuradio/cardiosep/{name}.h>"],
        "declarations": f"cardiosep::{name}::sptr ${{id}};",
        "make": CPP_TEXT + make if "cpp_text" in make else make,
        "packages": ["gnuradio-cardiosep"],
        "link": ["gnuradio::gnuradio-cardiosep"],
    }
    if live:
        templates["callbacks"] = [
            "cardiosep::set_or_log([&] { this->${id}->"
            f"set_{each.name}({cpp_value_of(each)}); }})"
            for each in live
        ]
        templates["includes"].append("#include <gnuradio/cardiosep/parameter.h>")
    return templates


def assertion(parameter: Parameter) -> str:
    assert parameter.bounds
    name, (low, high) = parameter.name, parameter.bounds
    unless = (
        f"{name} is None or "
        if parameter.default is None
        else f"{name} == 0 or " * bool(parameter.zero_means)
    )
    return f"${{ {unless}{low:.10g} <= {name} <= {high:.10g} }}"


def is_made_here(text: str) -> bool:
    return bool(
        re.fullmatch(r"\$\{ (\w+ (is None|== 0) or )?[-\d.e+]+ <= \w+ <= [-\d.e+]+ \}", text)
    )


def described(parameter: Parameter, has_setter: bool) -> str:
    text = f"{parameter.label}: {parameter.help}."
    if parameter.bounds:
        zero = f"; 0 {parameter.zero_means}" if parameter.zero_means else ""
        text += (
            " " + f"{parameter.range} {parameter.unit}".strip().replace("f", "F", 1) + f"{zero}."
        )
    return textwrap.fill(
        text + " It can change while running." * has_setter, 96, subsequent_indent="  "
    )


def updated(block: dict[str, Any]) -> dict[str, Any]:
    name = block["id"].removeprefix("cardiosep_")
    block_class = getattr(cardiosep, name)
    declared = [
        replace(each, default=COMPANION_DEFAULTS.get((name, each.name), each.default))
        for each in parameters_of(block_class)
    ]
    inner = getattr(block_class, "inner_class", block_class)
    live = [each for each in declared if hasattr(inner, f"set_{each.name}")]
    arguments = [
        f"{each.name}={ARGUMENTS.get((name, each.name), value_of(each))}" for each in declared
    ]
    is_cpp = inner is getattr(native, name, None)
    for_cpp = cpp_templates(name, declared, live) if is_cpp else None
    if name in COMPANION_ONLY:
        parameter, argument = COMPANION_ONLY[name]
        declared.append(parameter)
        arguments += filter(None, [argument])

    earlier = {each["id"]: each for each in block.get("parameters", [])}
    templates: dict[str, Any] = {
        "imports": "from gnuradio import cardiosep",
        "make": f"cardiosep.{name}({', '.join(arguments)})",
    }
    if live:
        templates["callbacks"] = [
            f"cardiosep.set_or_log(self.${{id}}.set_{each.name}, {value_of(each)})" for each in live
        ]
    if hasattr(block_class, "qwidget"):
        templates["make"] += "\n${gui_hint() % f'self.{id}.qwidget()'}"
    listed = "\n".join([HEADING, *(described(each, each in live) for each in declared)])
    paragraphs = [
        listed if text.split("\n")[0] == HEADING else text
        for text in block["documentation"].split("\n\n")
    ]
    made = block | {
        "flags": [flag for flag in block["flags"] if flag != "cpp"] + ["cpp"] * is_cpp,
        "templates": templates,
        "cpp_templates": for_cpp,
        "parameters": [entry(each, earlier.get(each.name, {})) for each in declared],
        "asserts": [assertion(each) for each in declared if each.bounds]
        + [text for text in block.get("asserts", []) if not is_made_here(text)],
        "documentation": "\n\n".join(paragraphs),
    }
    if name == "analyzer":
        ports = [each.get("id") for each in block["outputs"]]
        made["outputs"] = block["outputs"] + [
            {"id": reading.port, "domain": "message", "optional": True}
            for reading in READINGS.values()
            if reading.port not in ports
        ]
    return {key: made[key] for key in ORDER if made.get(key)}


class Dumper(yaml.SafeDumper):
    def represent_text(self, text: str) -> Any:
        return self.represent_scalar(
            "tag:yaml.org,2002:str", text, style="|" if "\n" in text else None
        )

    def represent_items(self, items: list[Any]) -> Any:
        is_short = all(isinstance(each, str) and "$" not in each for each in items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=is_short)


Dumper.add_representer(str, Dumper.represent_text)
Dumper.add_representer(list, Dumper.represent_items)


def main() -> None:
    for path in sorted(FOLDER.glob("*.block.yml")):
        block = updated(yaml.safe_load(path.read_text(encoding="utf-8")))
        sections = (
            yaml.dump({key: value}, Dumper=Dumper, sort_keys=False, allow_unicode=True, width=96)
            for key, value in block.items()
        )
        text = "".join(
            section + "\n" * (key not in ORDER[:3])
            for key, section in zip(block, sections, strict=True)
        )
        path.write_text(text.rstrip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

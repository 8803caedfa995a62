"""A parameter, declared once. Its check, its flag and its entry in a GRC file come from this."""

from dataclasses import Field, dataclass, field, fields
from numbers import Integral, Real
from typing import Any


@dataclass(frozen=True)
class Parameter:
    """C++ blocks declare the same in their headers. A default of None leaves the choice open."""

    name: str
    label: str
    kind: type
    default: Any
    help: str
    unit: str = ""
    bounds: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    is_file: bool = False
    zero_means: str | None = None  # if set, 0 is allowed as well
    is_live: bool = False  # it can change while the block runs

    def checked(self, value: Any) -> Any:
        """The value, or a ValueError that names the parameter and what it takes."""
        if (value is None and self.default is None) or (self.zero_means and value == 0):
            return value
        if self.choices and value not in self.choices:
            raise ValueError(f"{self.name} must be one of {', '.join(self.choices)}, not {value!r}")
        if self.kind is bool and isinstance(value, str):
            raise ValueError(f"{self.name} must be True or False, not the text {value!r}")
        if self.bounds:
            low, high = self.bounds
            kind, noun = (Integral, "whole number") if self.kind is int else (Real, "number")
            if not (isinstance(value, kind) and low <= value <= high):  # type: ignore[operator]
                raise ValueError(f"{self.name} must be a {noun} {self.range}, not {value!r}")
        return value

    @property
    def range(self) -> str:
        if not self.bounds:
            return ""
        low, high = (f"{bound:.10g}" for bound in self.bounds)
        return f"from {low} to {high}"


def declare(label: str, default: Any, help: str, kind: type | None = None, **more: Any) -> Any:
    """A field of a `Declared` dataclass. `more` are fields of `Parameter`."""
    declared = {"label": label, "kind": kind or type(default), "help": help, **more}
    limits = {"range": more["bounds"]} if more.get("bounds") else {}
    return field(default=default, metadata={"declared": declared, **limits})


def _parameter(each: Field[Any]) -> Parameter:
    return Parameter(each.name, default=each.default, **each.metadata["declared"])


@dataclass(frozen=True)
class Declared:
    """Options whose fields are made by `declare`, and checked by it."""

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        return tuple(_parameter(each) for each in fields(cls) if each.metadata)

    def __post_init__(self) -> None:
        for parameter in self.parameters():
            parameter.checked(getattr(self, parameter.name))


def parameters_of(block: Any) -> tuple[Parameter, ...]:
    """Those of a block's class, whether it is written in C++ or in Python."""
    return tuple(Parameter(**each) if isinstance(each, dict) else each for each in block.declared)


def parameter_named(name: str, block: Any) -> Parameter:
    return next(each for each in parameters_of(block) if each.name == name)

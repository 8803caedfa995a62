"""The parameters of the published methods, with their ranges. Nothing heavy is imported here."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

CRITERIA = ("spectral", "rolloff", "temporal")
VOTES = ("any", "majority", "all")
WAVELET_METHODS = ("swt-pca", "cwt-pca", "cwt-sobi", "cwt-pica")


def _number(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"range": (low, high)})


@dataclass(frozen=True)
class _Checked:
    def __post_init__(self) -> None:
        for each in fields(self):
            if "range" not in each.metadata:
                continue
            value, (low, high) = getattr(self, each.name), each.metadata["range"]
            kind, noun = (Integral, "whole number") if each.type is int else (Real, "number")
            if not (isinstance(value, kind) and low <= value <= high):
                raise ValueError(
                    f"{each.name} must be a {noun} from {low} to {high}, not {value!r}"
                )


@dataclass(frozen=True)
class ClustersOptions(_Checked):
    """`criteria` are names, in a list or joined by commas; None is all that the mode allows."""

    criteria: str | Collection[str] | None = None
    vote: str = "majority"
    online: bool = False
    dictionary: Any = None
    spectral_threshold: float = _number(0.75, 0, 1)
    temporal_threshold: float = _number(0.2, -1, 1)
    components: int = _number(32, 2, 128)
    iterations: int = _number(100, 1, 10000)
    sparsity: float = _number(0.0, 0, 1000)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.vote not in VOTES:
            raise ValueError(f"vote must be one of {', '.join(VOTES)}, not {self.vote!r}")
        names = self.criteria_in_use
        if not names or not names <= set(CRITERIA):
            raise ValueError(f"criteria must be among {', '.join(CRITERIA)}, not {self.criteria!r}")
        if self.online and "temporal" in names:
            raise ValueError(
                "criteria cannot include temporal when online: it needs the whole recording"
            )

    @property
    def criteria_in_use(self) -> set[str]:
        if self.criteria is None:
            return set(CRITERIA) - ({"temporal"} if self.online else set())
        names = self.criteria if isinstance(self.criteria, Collection) else [self.criteria]
        return {
            str(name).strip() for name in (names.split(",") if isinstance(names, str) else names)
        }


@dataclass(frozen=True)
class ReferenceSpectraOptions(_Checked):
    """`update_every` counts batches; 0 keeps the spectra of the first."""

    batch_s: float = _number(3.2, 1, 60)
    update_every: int = _number(1, 0, 10000)
    components: int = _number(20, 3, 128)
    iterations: int = _number(130, 1, 10000)


@dataclass(frozen=True)
class CofactorOptions(_Checked):
    """`breath_hold` and `quiet_recording` are files or arrays. `components` is per source."""

    breath_hold: Any = None
    quiet_recording: Any = None
    breath_hold_weight: float = _number(1.0, 0.01, 100)
    quiet_weight: float = _number(1.0, 0.01, 100)
    components: int = _number(4, 1, 40)
    iterations: int = _number(100, 1, 10000)


OPTIONS = {
    "clusters": ClustersOptions,
    "reference-spectra": ReferenceSpectraOptions,
    "cofactor": CofactorOptions,
}


def methods_taking(option: str) -> list[str]:
    return [method for method, options in OPTIONS.items() if hasattr(options, option)]

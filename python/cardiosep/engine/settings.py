"""The choices that an analysis takes."""

from dataclasses import dataclass, field, fields
from typing import Any

from ..methods import registry
from ..parameters.declaration import Declared, declare

METHODS = {name: method.summary for name, method in registry.METHODS.items()}
BEAT_DETECTORS = {
    "guided": "from the network's cardiac states",
    "dissimilarity": "from the spectral dissimilarity of frames (Torre-Cruz et al.)",
    "none": "find no beats",
}
BREATHING_ESTIMATORS = {
    "learned": "a small network; the more accurate",
    "envelope": "the peaks of the power from 300 to 450 Hz (Fattahi et al. 2022)",
}
# Programs may give these by position. Later ones follow them.
RELEASED_ORDER = (
    *("method", "beats", "min_bpm", "max_bpm", "min_confidence", "weights", "online", "criteria"),
    *("vote", "dictionary", "spectral_threshold", "temporal_threshold", "sparsity", "batch_s"),
    *("update_every", "breath_hold", "quiet_recording", "breath_hold_weight", "quiet_weight"),
    *("components", "iterations", "noise", "breathing"),
)


def _choice(label: str, choices: dict[str, str]) -> Any:
    listed = "; ".join(f"{name}: {text}" for name, text in choices.items())
    return declare(label, next(iter(choices)), listed, choices=tuple(choices))


def _with_method_options(settings: type) -> type:
    """Adds a field for each option of each method."""
    types = dict(settings.__annotations__)
    for options in registry.OPTIONS.values():
        for each in fields(options):
            types[each.name] = Any
            setattr(settings, each.name, field(default=None))
    settings.__annotations__ = {name: types[name] for name in (*RELEASED_ORDER, *types)}
    return settings


@dataclass(frozen=True)
@_with_method_options
class Settings(Declared):
    """These, and the options of the published methods. `None` leaves a value to the method."""

    method: str = _choice("Method", METHODS)
    beats: str = _choice("Beats", BEAT_DETECTORS)
    # hr_estimator declares the bounds of these three, and checks them.
    min_bpm: float | None = declare(
        "Slowest rate",
        None,
        "the slowest heart rate; by default 30, or 40 for the published methods",
        float,
        unit="a minute",
        is_live=True,
    )
    max_bpm: float | None = declare(
        "Fastest rate",
        None,
        "the fastest heart rate; by default 240, or 190 for the published methods",
        float,
        unit="a minute",
        is_live=True,
    )
    min_confidence: float | None = declare(
        "Least confidence",
        None,
        "there is no heart rate under this; by default 0.6, or 0 for the published methods",
        float,
        is_live=True,
    )
    weights: str | None = declare(
        "Weights", None, "a weights file of your own for the guide", str, is_file=True
    )
    noise: bool = declare(
        "Noise",
        False,
        "take voices and other noise out of the lung sound, as a third part. cofactor and the "
        "wavelet methods always do",
    )
    breathing: str = _choice("Breathing", BREATHING_ESTIMATORS)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in self.method_options:
            if self.method not in (takers := registry.methods_taking(name)):
                raise ValueError(
                    f"{name} is an option of {', '.join(takers)}, not of {self.method}"
                )
        self.options_of_method()

    @property
    def method_options(self) -> dict[str, Any]:
        """The options of the published methods that were given."""
        given = vars(self).items()
        return {
            name: value
            for name, value in given
            if value is not None and registry.methods_taking(name)
        }

    def options_of_method(self) -> Declared:
        return registry.METHODS[self.method].options(**self.method_options)

    def files(self) -> dict[str, str]:
        """The settings that name a file, such as a model."""
        declared = (*self.parameters(), *registry.METHODS[self.method].options.parameters())
        given = {each.name: getattr(self, each.name) for each in declared if each.is_file}
        return {name: value for name, value in given.items() if value and isinstance(value, str)}

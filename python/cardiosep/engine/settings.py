"""The choices that an analysis takes."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

from ..methods import registry
from ..native import hr_estimator, kernels
from ..parameters.declaration import Declared, declare, parameter_named
from ..parameters.keywords import check_keywords

METHODS = {name: method.summary for name, method in registry.METHODS.items()}
BEAT_DETECTORS = {
    "guided": "from the network's cardiac states",
    "dissimilarity": "from the spectral dissimilarity of frames (Torre-Cruz et al.)",
    "none": "find no beats",
}
# Programs may give these by position. Later ones follow them.
RELEASED_ORDER = (
    *("method", "beats", "min_bpm", "max_bpm", "min_confidence", "weights", "online", "criteria"),
    *("vote", "dictionary", "spectral_threshold", "temporal_threshold", "sparsity", "batch_s"),
    *("update_every", "breath_hold", "quiet_recording", "breath_hold_weight", "quiet_weight"),
    *("components", "iterations", "noise", "breathing", "describe"),
)


def _of_engine(name: str, **changes: Any) -> Any:
    """A field as the engine declares it."""
    keywords = asdict(parameter_named(name, kernels.engine)) | changes
    return declare(**{key: value for key, value in keywords.items() if key != "name"})


def _limit(name: str) -> Any:
    guided, published = (parameter_named(name, each) for each in (hr_estimator, kernels.engine))
    defaults = f"by default {guided.default:g}, or {published.default:g} for the published methods"
    return _of_engine(name, default=None, help=f"{published.help}; {defaults}")


def _choice(name: str, choices: dict[str, str]) -> Any:
    """The engine's choices, and those that are written in Python."""
    listed = "; ".join(f"{choice}: {text}" for choice, text in choices.items())
    return _of_engine(name, help=listed, choices=tuple(choices))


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
    """The choices of an analysis. `None` leaves a value to the method."""

    method: str = _choice("method", METHODS)
    beats: str = _choice("beats", BEAT_DETECTORS)
    min_bpm: float | None = _limit("min_bpm")
    max_bpm: float | None = _limit("max_bpm")
    min_confidence: float | None = _limit("min_confidence")
    weights: str | None = _of_engine("weights", default=None)
    noise: bool = _of_engine("noise")
    breathing: str = _of_engine("breathing")
    describe: bool = _of_engine("describe")

    @classmethod
    def of(cls, options: dict[str, Any], *beside: str) -> "Settings":
        """From a user's keywords. `beside` are the others that the same call takes."""
        check_keywords(options, ["sample_rate", *beside, *(each.name for each in fields(cls))])
        return cls(**options)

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

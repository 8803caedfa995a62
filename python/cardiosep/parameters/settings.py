"""The choices that an analysis takes. Nothing heavy is imported here."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..methods.options import OPTIONS, methods_taking

METHODS = {
    "guided": "a small network guides NMF; the most accurate",
    "rolloff": "NMF with roll-off clustering (Muñoz-Montoro et al.)",
    "clusters": "NMF with three clustering criteria (Muñoz-Montoro et al. 2021)",
    "reference-spectra": "NMF in small batches (Shah et al. 2015)",
    "cofactor": "NMF shared with a breath-hold and a quiet recording (Shah et al. 2015)",
    "swt-pca": "principal components of stationary wavelets (Fattahi et al. 2022)",
    "cwt-pca": "the same of continuous wavelets",
    "cwt-sobi": "their second-order blind identification",
    "cwt-pica": "their periodic components",
}
BEAT_DETECTORS = {
    "guided": "from the network's cardiac states",
    "dissimilarity": "from the spectral dissimilarity of frames (Torre-Cruz et al.)",
    "none": "find no beats",
}


@dataclass(frozen=True)
class Settings:
    """`None` leaves a value to the method."""

    method: str = "guided"
    beats: str = "guided"
    min_bpm: float | None = None
    max_bpm: float | None = None
    min_confidence: float | None = None
    weights: str | None = None

    # The options of the published methods, as methods/options.py describes them.
    online: bool | None = None
    criteria: str | Collection[str] | None = None
    vote: str | None = None
    dictionary: Any = None
    spectral_threshold: float | None = None
    temporal_threshold: float | None = None
    sparsity: float | None = None
    batch_s: float | None = None
    update_every: int | None = None
    breath_hold: Any = None
    quiet_recording: Any = None
    breath_hold_weight: float | None = None
    quiet_weight: float | None = None
    components: int | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        for name, choices in (("method", METHODS), ("beats", BEAT_DETECTORS)):
            if (choice := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be one of {', '.join(choices)}, not {choice!r}")
        for name in self.method_options:
            if self.method not in (takers := methods_taking(name)):
                raise ValueError(
                    f"{name} is an option of {', '.join(takers)}, not of {self.method}"
                )
        if self.method in OPTIONS:
            OPTIONS[self.method](**self.method_options)

    @property
    def method_options(self) -> dict[str, Any]:
        """The options of the published methods that were given."""
        given = vars(self).items()
        return {name: value for name, value in given if value is not None and methods_taking(name)}

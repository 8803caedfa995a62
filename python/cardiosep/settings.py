"""The choices that an analysis takes. Nothing heavy is imported here."""

from dataclasses import dataclass

ANALYSIS_RATE = 8000
LOWEST_RATE, HIGHEST_RATE = 1000, 192000
NOTICE = "Not a medical device: do not use it to diagnose or to treat."

METHODS = {
    "guided": "a small network guides NMF; the most accurate",
    "rolloff": "NMF with roll-off clustering (Muñoz-Montoro et al.)",
}
BEAT_DETECTORS = {
    "guided": "from the network's cardiac states",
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

    def __post_init__(self) -> None:
        for name, choices in (("method", METHODS), ("beats", BEAT_DETECTORS)):
            if (choice := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be one of {', '.join(choices)}, not {choice!r}")

"""The folders that `listen` has recorded, in which only input.wav is a recording."""

import os
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path

from ..engine.readings import LEAD
from ..native import kernels
from ..recordings import Recording, RecordingError
from .origin import read_summary

LIVE_INPUT = "input.wav"
BESIDE_IT = ("heart.wav", "lung.wav", "rates.csv")
DOUBTS = (kernels.reasons["wrong_sample_rate"], kernels.reasons["unknown_sample_rate"])


def is_live_folder(names: Collection[str]) -> bool:
    return all(name in names for name in (LIVE_INPUT, *BESIDE_IT))


def live_name(path: Path) -> str | None:
    """The folder's name, if this is its recording."""
    if path.name == LIVE_INPUT and all(os.path.isfile(path.with_name(name)) for name in BESIDE_IT):
        return Path(os.path.abspath(path)).parent.name
    return None


def as_listen_heard_it(
    path: Path, recording: Recording, rate: float | None
) -> list[tuple[int, int]]:
    """The start and length of each gap between the stretches that `listen` noted.

    A stretch whose sample rate `listen` doubted counts as a gap. If that is all of it, the
    recording gets the given `rate`, and without one it is refused.
    """
    summary = read_summary(path.parent) if live_name(path) else {}
    try:
        stretches = summary.get("stretches") or [summary | {"start_s": 0, "end_s": 0}]
        edges = [
            [round(each[key] * recording.sample_rate) for key in ("start_s", "end_s")]
            for each in stretches
        ]
        kept = [
            edge
            for edge, each in zip(edges, stretches, strict=True)
            if LEAD.reason_in(each) not in DOUBTS
        ]
    except (LookupError, TypeError, ValueError, OverflowError):  # the summary has been edited
        return []
    if not kept:
        if not rate:
            raise RecordingError(
                "`listen` found that its sample rate is not the one in its header, or could "
                "not tell: give the true one with --rate"
            )
        recording.sample_rate, kept = round(rate), edges
        recording.warnings[:] = [each for each in recording.warnings if f"{rate:g} Hz" not in each]
    elif len(kept) < len(edges):
        recording.warnings.append("The stretches that came at another sample rate were left out.")
    gaps = [(one[1], other[0]) for one, other in pairwise(kept)]
    gaps = (
        [(0, kept[0][0])] * (kept[0][0] > 0)
        + gaps
        + [(kept[-1][1], edges[-1][1])] * (kept[-1] != edges[-1])
    )
    return [(start, end - start) for start, end in gaps if 0 <= start <= end]

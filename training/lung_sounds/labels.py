"""What is known of a clip: step by step, or only breath by breath."""

from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from ..guide.features import RATE
from .plan import CRACKLES, MOST_BREATHS, STEP_SAMPLES, STEPS, WHEEZE
from .sources import Played, Recording

SOUNDS = {WHEEZE: "wheeze", CRACKLES: "crackles"}
JUDGED_IN = {WHEEZE: "CAS", CRACKLES: "DAS"}  # SPRSound's word for a recording that has it
MOSTLY_INSIDE = 0.75


@dataclass
class Labels:
    """NaN is not known."""

    steps: np.ndarray  # by step and sound: 1 or 0
    # By breath: its first step and its end; whether it has a wheeze, and crackles, somewhere; and
    # 1 if it is a whole cycle, of which a sound fills less than of a breath in or out.
    breaths: np.ndarray = field(default_factory=lambda: np.full((MOST_BREATHS, 5), np.nan))

    @classmethod
    def plain(cls, breathing: float) -> "Labels":
        return cls(np.tile([0.0, 0.0, breathing], (STEPS, 1)))

    @classmethod
    def of(cls, recording: Recording, heard: Played) -> "Labels":
        labels, row = cls.plain(breathing=1), recording.row
        is_cycle = row["source"] != "SPRSound"
        for sound, name in SOUNDS.items():
            if recording.has(name) or JUDGED_IN[sound] in row["group"]:
                labels.steps[:, sound] = np.nan  # some breaths have no label
        steps_per_s, count = RATE / STEP_SAMPLES / heard.speed, 0
        for breath in recording.breaths:
            start, end = (
                (float(breath[key]) - heard.start_s) * steps_per_s for key in ("start_s", "end_s")
            )
            first, last = (round(np.clip(each, 0, STEPS)) for each in (start, end))
            has = [breath["sound"] in (name, "both") for name in SOUNDS.values()]
            # A breath is given the label of its plainest sound, and may have the other too.
            known = [
                each if each or not (any(has) and recording.has(name)) else np.nan
                for each, name in zip(has, SOUNDS.values(), strict=True)
            ]
            for sound in SOUNDS:
                if known[sound] == 0:
                    labels.steps[first:last, sound] = 0
            if last - first > MOSTLY_INSIDE * (end - start) and count < MOST_BREATHS:
                labels.breaths[count] = first, last, *known, is_cycle
                count += 1
        return labels

    def mark(self, sound: int, samples: np.ndarray) -> None:
        """Where a made-up sound is."""
        eighths = samples.reshape(8 * STEPS, -1).any(1)
        eighths = ndimage.minimum_filter1d(ndimage.maximum_filter1d(eighths, 21), 21)
        share = eighths.reshape(STEPS, 8).mean(1)
        self.steps[share > 0, sound] = np.nan
        self.steps[share > 0.7, sound] = 1

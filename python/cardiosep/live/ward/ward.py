"""Admits the senders on a group, has each analysed in turn, and lets the silent ones go."""

import ctypes
import os
import re
import time
from collections import Counter, deque
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...engine.settings import Settings
from ..inputs import Piece
from ..monitor import Status
from ..patient import Patient
from .bed import Bed, Sender
from .capacity import Capacity
from .names import new_folder
from .pool import Pool

# Half a second is 31 frames for each pass over the weights. Someone who listens needs it sooner.
TURN_S, TURN_WHEN_HEARD_S = 0.5, 0.05
MOST_S_A_TURN = 2
ADMITTED_AT_ONCE = 60
REFUSED_FOR_S, CROWD_S = 10, 1
SETTLED_S = 2  # a patient's first turns also set it up, and say nothing of its cost
MOST_UNSHOWN = 50_000


@dataclass(frozen=True)
class Rules:
    most: int = 2000
    close_after_s: float = 60
    duration_s: float | None = None
    out: Path | None = None
    names: dict[str, str] = field(default_factory=dict)
    counts_loss: bool = True
    is_shown: bool = False


class Ward:
    """Call `tend` a few times a second, and take from `statuses` and `news`."""

    def __init__(self, reception: Any, settings: Settings, rules: Rules) -> None:
        self.statuses: deque[Status] = deque(maxlen=MOST_UNSHOWN)
        self.news: deque[str] = deque(maxlen=1000)
        self.admitted = self.failed_recordings = 0
        self.packets: Counter[str] = Counter()  # of those who have left
        self._reception, self._settings, self._rules = reception, settings, rules
        self._beds: dict[str, Bed] = {}
        self._left: deque[Bed] = deque()
        self._refusal, self._refused_s = "", 0.0
        self._is_closing, self._calm_s = False, time.monotonic()
        workers = len(os.sched_getaffinity(0))
        self._capacity = Capacity(settings, workers, rules.out is not None)
        self._pool = Pool(workers, self._serve)

    def beds(self) -> list[Bed]:
        """By name, with Bed 2 before Bed 10."""
        return sorted(self._beds.copy().values(), key=_order)

    def bed(self, name: str) -> Bed | None:
        return self._beds.get(name)

    @property
    def is_complete(self) -> bool:
        """With a duration: everyone who came has had it."""
        return bool(self._rules.duration_s and self.admitted) and not self._beds

    def warnings(self) -> list[str]:
        warnings = [self._refusal] * (
            time.monotonic() - self._refused_s < 2 * REFUSED_FOR_S and bool(self._refusal)
        )
        return (
            warnings
            + ["The processor has fallen behind, so readings are late."] * self._capacity.is_behind
        )

    def tend(self) -> None:
        if self._pool.error:
            raise self._pool.error
        self._clear_beds()
        if not self._capacity.is_behind:
            self._calm_s = time.monotonic()
        room = self._rules.most - len(self._beds)
        cause = f"--most is {self._rules.most}"
        if room > 0 and (spare := self._spare()) < room:
            room, cause = spare, "the processor cannot keep up with more"
        newcomers = self._reception.newcomers()
        for number in newcomers[: min(max(room, 0), ADMITTED_AT_ONCE)]:
            self._admit(Sender(number, self._rules.names))
        if room <= 0 and newcomers:
            self._refuse(newcomers, cause)

    def close(self) -> None:
        """Analyse what has arrived, and finish every folder."""
        self._reception.finish()
        self._is_closing = True
        self._pool.drain()
        self._clear_beds()
        if self._pool.error:
            raise self._pool.error

    def _spare(self) -> int:
        # A crowd that comes at once is behind for a moment, while its memory is handed out.
        if self._capacity.is_behind and time.monotonic() - self._calm_s > CROWD_S:
            return 0
        room = self._capacity.patients - len(self._beds)
        if room <= 0:  # the silent cost next to nothing
            room += sum(bed.patient.stats["silent_s"] > 2 for bed in self._beds.values())
        return room

    def _refuse(self, newcomers: list[int], cause: str) -> None:
        for number in newcomers:
            self._reception.dismiss(number, REFUSED_FOR_S)
        was_said = bool(self._refusal) and self._refusal in self.warnings()
        self._refusal = f"The ward is full, so newcomers are refused: {cause}."
        self._refused_s = time.monotonic()
        if not was_said:
            self.news.append(f"warning: {self._refusal}")

    def _admit(self, sender: Sender) -> None:
        def stopped_recording(error: OSError) -> None:
            self.failed_recordings += 1
            self.news.append(
                f"cardiosep: {sender.label or sender.id} is not recorded any more: {error}"
            )

        rules, folder = self._rules, None
        try:
            if rules.out:
                folder = new_folder(rules.out, sender.label or sender.id)
        except OSError as error:
            stopped_recording(error)
        self._reception.admit(sender.number)
        stats = Piece(*self._reception.take(sender.number, 0)).stats
        patient = Patient(
            self._settings,
            stats,
            rules.counts_loss,
            folder,
            rules.is_shown,
            False,
            stopped_recording,
        )
        self._beds[sender.id] = bed = Bed(sender, patient)
        self.admitted += 1
        self._pool.add(bed)

    def _serve(self, bed: Bed, late_s: float) -> float | None:
        started_s, patient = time.thread_time(), bed.patient
        sample_rate = patient.stats["sample_rate"]
        left = round((self._rules.duration_s or 1e12) * sample_rate) - patient.length
        piece = Piece(
            *self._reception.take(bed.sender.number, min(left, int(MOST_S_A_TURN * sample_rate)))
        )
        has_gone = self._is_closing or piece.stats["silent_s"] > self._rules.close_after_s
        last = len(piece.samples) == left or (has_gone and not piece.waiting)
        try:
            self.statuses.extend(map(bed.identified, patient.take(piece, last)))
        except (ValueError, MemoryError) as error:  # one patient's trouble is not the ward's
            self.news.append(
                f"cardiosep: {bed.name} cannot be followed: {error or 'out of memory'}"
            )
            last = True
        is_settled = patient.length > SETTLED_S * sample_rate
        audio_s, spent_s = len(piece.samples) / sample_rate, time.thread_time() - started_s
        self._capacity.note(is_settled * audio_s, is_settled * spent_s, late_s)
        if last:
            patient.close()
            self._left.append(bed)
            return None
        return 0 if piece.waiting else TURN_WHEN_HEARD_S if patient.sound.is_heard else TURN_S

    def _clear_beds(self) -> None:
        if not self._left:
            return
        while self._left:
            bed = self._left.popleft()
            del self._beds[bed.sender.id]
            self.packets.update(
                {
                    name: count
                    for name, count in bed.patient.monitor.summary()["packets"].items()
                    if count is not None
                }
            )
            # One that has had its duration is not taken in again.
            self._reception.dismiss(bed.sender.number, 1e9 if self._rules.duration_s else 0)
        del bed
        with suppress(AttributeError):  # glibc keeps freed memory until it is asked
            ctypes.CDLL(None).malloc_trim(0)


def _order(bed: Bed) -> tuple[Any, ...]:
    pieces = re.split(r"(\d{1,18})", bed.name.casefold())
    return [
        int(piece) if index % 2 else piece for index, piece in enumerate(pieces)
    ], bed.sender.number

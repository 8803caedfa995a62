"""Admits the senders on a group, has each analysed in turn, and lets the silent ones go."""

import ctypes
import os
import time
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...common.text import printable
from ...engine.readings import asked_for
from ...engine.settings import Settings
from ...native import kernels
from ..console import FreshWarnings
from ..inputs import Piece, Stats
from ..monitor import Status
from ..patient import Patient
from ..recorder import Recorder
from .admissions import REFUSED_FOR_S, Admissions
from .bed import Bed, Sender, in_order
from .capacity import Capacity
from .folders import Folders
from .pool import Pool
from .tiles import SILENT_S, hand_tiles_over

# Each turn costs a pass over the weights and the files, so there is one for each reading, just
# after its audio has come. Someone who listens needs the sound sooner.
TURN_MARGIN_S, TURN_WHEN_SILENT_S, TURN_WHEN_HEARD_S = 0.05, 0.5, 0.05
SUMMARY_EVERY_S = 10  # replacing a file makes the disk write it at once
MOST_S_A_TURN = 2
FOR_GOOD_S = 1e9
MOST_LISTED = 3  # warnings of one sort, so that the table and the tiles still show
BEHIND = "The processor has fallen behind, so readings are late."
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

    def __init__(
        self,
        reception: Any,
        settings: Settings,
        rules: Rules,
        clock: Callable[[], float] = time.monotonic,
        make_pool: Callable[..., Pool[Bed]] = Pool,
    ) -> None:
        self.statuses: deque[Status] = deque(maxlen=MOST_UNSHOWN)
        self.news: deque[str] = deque(maxlen=1000)
        self.admitted = self.failures = 0
        self.has_had_audio = False
        # Both are of those who have left.
        self.packets: Counter[str] = Counter()
        self.folders: list[Path] = []
        self._reception, self._settings, self._rules, self._clock = (
            reception,
            settings,
            rules,
            clock,
        )
        self.readings = asked_for(settings.describe)
        self._beds: dict[int, Bed] = {}
        self._left: deque[Bed] = deque()
        self._own_warnings: list[str] = []
        self._failures: deque[str] = deque(maxlen=MOST_LISTED)
        self._fresh_warnings = FreshWarnings()
        self._is_closing, self._opened_s = False, clock()
        self._folders = Folders(rules.out, rules.names.values()) if rules.out else None
        workers = len(os.sched_getaffinity(0))
        self._capacity = Capacity(settings, workers, rules.out is not None)
        self._admissions = Admissions(reception, self._capacity, rules.most, clock)
        self._pool = make_pool(workers, self._serve)

    def beds(self) -> list[Bed]:
        return in_order(self._beds_in_use())

    def bed(self, tile_id: str) -> Bed | None:
        beds = self._beds.copy().values()
        return next(
            (
                bed
                for bed in beds
                if tile_id in (bed.tile_id, bed.sender.id) and not bed.is_replaced
            ),
            None,
        )

    @property
    def is_complete(self) -> bool:
        """With a duration: everyone who came has had it."""
        return bool(self._rules.duration_s and self.admitted) and not self._beds

    def warnings(self) -> list[str]:
        """The ward's own, every failure so far, and the patients'."""
        failures = list(self._failures.copy())
        theirs = [
            f"{bed.name}: {printable(warning)}"
            for bed in self._beds.copy().values()
            for warning in bed.warnings
            if not (bed.is_replaced or warning in bed.patient.monitor.troubles)
        ]
        return self._own_warnings + _listed(failures, self.failures) + _listed(theirs, len(theirs))

    def tend(self) -> None:
        if self._pool.error:
            raise self._pool.error
        self._clear_beds()
        beds = self._beds_in_use()
        silent = in_order([bed for bed in beds if bed.patient.stats["silent_s"] > SILENT_S])
        for number in self._admissions.next(len(beds), silent):
            self._admit(number)
        shared = hand_tiles_over(self._beds.values(), self._stats_now)
        self._own_warnings = (
            self._admissions.warnings() + [BEHIND] * self._capacity.is_behind + self._advice()
        )
        self._own_warnings += [
            f"Several streams have the name {name}, and so the same label." for name in shared[:1]
        ]
        self.news.extend(f"warning: {each}" for each in self._fresh_warnings(self._own_warnings))

    def close(self) -> None:
        """Analyse what has arrived, and finish every folder."""
        self._reception.finish()
        self._clear_beds()
        if not self.is_complete:
            for number in self._reception.newcomers()[
                : max(self._rules.most - len(self.beds()), 0)
            ]:
                self._admit(number)
        self._is_closing = True
        self._pool.drain()
        self._clear_beds()
        if self._pool.error:
            raise self._pool.error

    def _beds_in_use(self) -> list[Bed]:
        return [bed for bed in self._beds.copy().values() if not bed.is_replaced]

    def _advice(self) -> list[str]:
        others = self._reception.unadmitted()
        if "fault" in others:
            return [f"{others['sender']}: {kernels.while_waiting(others)}"]
        self.has_had_audio |= "sender" in others or self.admitted > 0
        is_patient = self._clock() - self._opened_s < kernels.patience_s
        return [] if self.has_had_audio or is_patient else [kernels.while_waiting(others)]

    def _stats_now(self, bed: Bed) -> Stats | None:
        with suppress(IndexError):  # it has just left
            return Piece(*self._reception.take(bed.sender.number, 0)).stats
        return None

    def _admit(self, number: int) -> None:
        self._clear_beds()
        if number in self._beds:  # its earlier bed is still being closed
            return
        self._reception.admit(number)
        stats, rules = Piece(*self._reception.take(number, 0)).stats, self._rules
        sender = Sender(number, stats.get("name"), rules.names)
        patient = Patient(
            self._settings, stats, rules.counts_loss, None, rules.is_shown, self._clock
        )
        self._beds[number] = bed = Bed(sender, patient)
        if folder := self._new_folder(bed):
            patient.recorder = Recorder(
                folder, False, lambda error: self._stop_recording(bed, error), SUMMARY_EVERY_S
            )
            patient.recorder.label = sender.label
        self.admitted += 1
        self._pool.add(bed)

    def _new_folder(self, bed: Bed) -> Path | None:
        try:
            return self._folders.new(bed.sender.label or bed.sender.id) if self._folders else None
        except OSError as error:
            self._stop_recording(bed, error)
        return None

    def _stop_recording(self, bed: Bed, error: OSError) -> None:
        bed.patient.close()
        bed.patient.recorder = None
        bed.patient.monitor.note_trouble(f"This patient is not recorded any more: {error}")
        self._note_failure(f"{bed.sender.label or bed.sender.id} is not recorded any more: {error}")

    def _note_failure(self, text: str) -> None:
        self.failures += 1
        self._failures.append(printable(text))
        self.news.append(f"cardiosep: {printable(text)}")

    def _serve(self, bed: Bed, late_s: float) -> float | None:
        try:
            wait_s = self._take_turn(bed, late_s)
        except Exception as error:  # one patient's trouble is not the ward's
            self._note_failure(f"{bed.name} cannot be followed: {type(error).__name__}: {error}")
            if self._stats_now(bed):
                self._reception.dismiss(bed.sender.number, REFUSED_FOR_S)
            wait_s = None
        if wait_s is None:
            bed.patient.close()
            self._left.append(bed)
        return wait_s

    def _take_turn(self, bed: Bed, late_s: float) -> float | None:
        started_s, patient, number = time.thread_time(), bed.patient, bed.sender.number
        sample_rate = patient.stats["sample_rate"]
        left = round((self._rules.duration_s or 1e12) * sample_rate) - patient.length
        piece = Piece(*self._reception.take(number, min(left, int(MOST_S_A_TURN * sample_rate))))
        # Silence is the sender's only for as long as the ward itself has been awake.
        listening_s = self._reception.listening_s()
        is_silent = min(piece.stats["silent_s"], listening_s) > self._rules.close_after_s
        has_gone = self._is_closing or is_silent or bed.is_replaced
        left -= len(piece.samples)
        self._follow(bed, piece, last=False)
        if not left or (has_gone and not piece.waiting):
            # One that has had its duration is not taken in again.
            for_s = 0 if left else FOR_GOOD_S
            self._follow(bed, Piece(*self._reception.take_last(number, left, for_s)), last=True)
            return None
        is_settled = patient.length > SETTLED_S * sample_rate
        audio_s, spent_s = len(piece.samples) / sample_rate, time.thread_time() - started_s
        self._capacity.note(is_settled * audio_s, is_settled * spent_s, min(late_s, listening_s))
        if piece.waiting or patient.sound.is_heard:
            return 0 if piece.waiting else TURN_WHEN_HEARD_S
        next_reading_s = (patient.monitor.latency_s - patient.length / sample_rate) % 1
        return next_reading_s + TURN_MARGIN_S if audio_s else TURN_WHEN_SILENT_S

    def _follow(self, bed: Bed, piece: Piece, last: bool) -> None:
        patient, failure = bed.patient, bed.patient.failure
        if piece.stats.get("name", bed.sender.name) != bed.sender.name:
            self._rename(bed, piece.stats["name"])
        statuses = patient.take(piece, last)
        if patient.failure != failure:
            self._note_failure(f"{bed.name}: {patient.failure}")
        if statuses and not bed.is_replaced:
            self.statuses.extend(bed.identified(each, self._own_warnings) for each in statuses)
            bed.warnings = statuses[-1]["warnings"]
            fresh = set(bed.fresh_warnings(bed.warnings)) - set(patient.monitor.troubles)
            self.news.extend(f"warning: {bed.name}: {printable(each)}" for each in sorted(fresh))

    def _rename(self, bed: Bed, name: str) -> None:
        """A name that comes after the first audio may bring another label."""
        bed.sender = Sender(bed.sender.number, name, self._rules.names)
        recorder = bed.patient.recorder
        if recorder and recorder.label != bed.sender.label and (folder := self._new_folder(bed)):
            recorder.label = bed.sender.label
            recorder.move(folder)

    def _clear_beds(self) -> None:
        if not self._left:
            return
        while self._left:
            bed = self._left.popleft()
            del self._beds[bed.sender.number]
            counts = bed.patient.monitor.summary()["packets"]
            self.packets.update(
                {name: count for name, count in counts.items() if count is not None}
            )
            if recorder := bed.patient.recorder:
                self.folders.append(recorder.path)
                bed.patient.recorder = None  # it refers back to the bed, which must be freed now
        del bed
        with suppress(AttributeError):  # glibc keeps freed memory until it is asked
            ctypes.CDLL(None).malloc_trim(0)


def _listed(warnings: list[str], count: int) -> list[str]:
    more = count - min(len(warnings), MOST_LISTED)
    return warnings[:MOST_LISTED] + [f"… and {more} more like these."] * (more > 0)

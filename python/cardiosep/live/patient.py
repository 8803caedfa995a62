"""One live stream through the engine, to its monitor, its trace, its sound and perhaps a folder."""

import secrets
import time
from collections.abc import Callable

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..common.memory import out_of_memory
from ..engine import Engine, Event
from ..engine.readings import LEAD, READINGS
from ..engine.settings import Settings
from ..results.csv_files import Row, rounded_cells
from ..results.lung_sounds import FILE
from .inputs import Piece, Stats
from .monitor import Monitor, Status
from .recorder import Recorder
from .sound import LiveSound
from .trace import HeartTrace


class Patient:
    """`take` is for one thread at a time. The monitor, the trace and the sound are for any."""

    def __init__(
        self,
        settings: Settings,
        stats: Stats,
        counts_loss: bool,
        recorder: Recorder | None = None,
        is_shown: bool = False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.stats, self.length, self.recorder = stats, 0, recorder
        self.monitor = Monitor(lambda: self.stats, clock=clock, counts_loss=counts_loss)
        self.monitor.describes = settings.describe
        self.trace: HeartTrace | None = None
        self.sound = LiveSound()
        self.token = secrets.token_hex(8)  # tells a page that what it has drawn is another's
        self.failure: str | None = None
        self._settings, self._is_shown, self._clock = settings, is_shown, clock
        self._engine: Engine | None = None
        self._held: list[Event] = []
        self._untold: list[Row] = []  # wheezes and crackles, for the next status
        self._stretch_start_s = 0.0

    def take(self, piece: Piece, last: bool = False) -> list[Status]:
        """Returns the statuses that are due: one for each second of audio, or else of waiting."""
        self.stats = piece.stats
        if not self.monitor.sample_rate and (last or "sample_rate" in piece.stats):
            self._start(round(piece.stats.get("sample_rate", ANALYSIS_RATE)))
        statuses = []
        if self.monitor.sample_rate and (last or len(piece.samples) or self._held):
            statuses = self._follow(piece, self.monitor.sample_rate, last)
        now_s = self._clock()
        if not statuses and not last and self.monitor.is_status_due(now_s):
            statuses.append(self.monitor.status())
        if self._settings.describe:
            for status in statuses:
                status["lung_sounds"], self._untold = self._untold, []
        if statuses:
            self.monitor.note_shown(statuses[-1]["state"] == "live", now_s)
        if self.recorder and (statuses or last):
            summary = self.monitor.summary()
            summary["warnings"] += self._engine.warnings if self._engine else []
            self.recorder.summarise(summary, self.stats, last)
        return statuses

    def close(self) -> None:
        if self.recorder:
            self.recorder.close()

    def _start(self, sample_rate: int) -> None:
        self.monitor.sample_rate = sample_rate
        if self.recorder:
            self.recorder.start(sample_rate, self._settings, self.stats)
        try:
            self._engine = Engine(sample_rate, self._settings)
        except Exception as error:
            return self._fail(error)
        self.monitor.latency_s = self._engine.latency_s
        self.sound.start(sample_rate, self._engine.parts)
        self.trace = HeartTrace(sample_rate) if self._is_shown else None

    def _follow(self, piece: Piece, sample_rate: float, last: bool) -> list[Status]:
        if self.recorder:
            self.recorder.write_input(piece)
        self.length += len(piece.samples)
        if last and (cut_s := self.stats["time_s"] - self.length / sample_rate) > 0:
            # A duration has ended it, perhaps inside a gap.
            cut = {key: max(self.stats[key] - cut_s, 0) for key in ("time_s", "lost_s")}
            self.stats = self.stats | cut
        for start, length, cause in piece.breaks:
            self.monitor.note_break(start / sample_rate, (start + length) / sample_rate, cause)
            self._stretch_start_s, self._untold = (start + length) / sample_rate, []
            if self.trace:
                self.trace.forget_lung_sounds()
        sounds, events = self._analysed(piece, last)
        events = self._vouched_for(events, last)
        if self.recorder:
            self.recorder.write_results(sounds, events)
        statuses = []
        for event in events:
            if event["kind"] == "beat" and self.trace:
                self.trace.add_beat(event["time_s"], event["sound"])
            # The last of an earlier stretch comes late, and may be another patient's.
            if event["kind"] == "lung_sound" and event["end_s"] > self._stretch_start_s:
                self._untold.append(row := rounded_cells(event, FILE))
                if self.trace:
                    self.trace.add_lung_sound(row)
            if READINGS[event["kind"]].figure and not event["final"]:
                is_current = self.monitor.add(event)
                if is_current and event["kind"] == LEAD.kind:
                    statuses.append(self.monitor.status())
        return statuses

    def _analysed(self, piece: Piece, last: bool) -> tuple[dict[str, np.ndarray], list[Event]]:
        if not self._engine:
            return {}, []
        try:
            for start, length, _ in piece.breaks:
                self._engine.note_break(start, length)
            for gap in piece.gaps:
                self._engine.note_lost(*gap)
            sounds, events = self._engine.process(piece.samples, last)
        except Exception as error:
            self._fail(error)
            return {}, []
        self.sound.add(sounds)
        if self.trace:
            self.trace.add_audio(sounds["heart"])
        return sounds, events

    def _fail(self, error: Exception) -> None:
        """The audio is still recorded, and can be analysed later."""
        cause = out_of_memory(error) or f"{type(error).__name__}: {error}"
        self._engine, self.failure = (
            None,
            f"The analysis has failed, so there are no readings ({cause}).",
        )
        self.monitor.note_trouble(self.failure)

    def _vouched_for(self, events: list[Event], last: bool) -> list[Event]:
        self._held += events
        if not self._held or (self.monitor.must_hold(len(self._held), self.stats) and not last):
            return []
        events, self._held = self._held, []
        if not (doubt := self.monitor.doubt()):
            return events
        return [_withheld(event, doubt) for event in events if READINGS[event["kind"]].figure]


def _withheld(reading: Event, reason: str) -> Event:
    kept = {key: reading[key] for key in ("kind", "time_s", "final")}
    return {**kept, "confidence": 0.0, "reason": reason}

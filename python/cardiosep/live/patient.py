"""One live stream through the engine, to its monitor, its trace, its sound and perhaps a folder."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..common.constants import ANALYSIS_RATE
from ..engine import Engine, Event
from ..engine.readings import LEAD, READINGS
from ..engine.settings import Settings
from ..results.folder import ResultFolder
from .inputs import Piece, Stats
from .monitor import Monitor, Status
from .rtp import to_pcm
from .sound import LiveSound
from .trace import HeartTrace

UNFINISHED = "This recording was not finished: it is still running, or it was cut off."
MOST_HELD = 600  # messages, about two minutes' worth; then the given rate is believed


class Patient:
    """`take` is for one thread at a time. The monitor, the trace and the sound are for any."""

    def __init__(
        self,
        settings: Settings,
        stats: Stats,
        counts_loss: bool,
        folder: Path | None = None,
        is_shown: bool = False,
        keeps_files_open: bool = True,
        on_disk_error: Callable[[OSError], None] | None = None,
    ) -> None:
        self.stats, self.length = stats, 0
        self.monitor = Monitor(lambda: self.stats, counts_loss=counts_loss)
        self.trace: HeartTrace | None = None
        self.sound = LiveSound()
        self._settings, self._path, self._is_shown = settings, folder, is_shown
        self._keeps_files_open, self._on_disk_error = keeps_files_open, on_disk_error
        self._engine: Engine | None = None
        self._folder: ResultFolder | None = None
        self._held: list[Event] = []
        self._is_believed = False
        self._next_status_s = 0.0

    def take(self, piece: Piece, last: bool = False) -> list[Status]:
        """Returns the statuses that are due: one for each second of audio, or else of waiting."""
        self.stats = piece.stats
        if self._engine is None and (last or "sample_rate" in piece.stats):
            self._start(round(piece.stats.get("sample_rate", ANALYSIS_RATE)))
        statuses = []
        if self._engine and (last or len(piece.samples) or self._held):
            statuses = self._analyse(self._engine, piece, last)
        now_s = time.monotonic()
        if not statuses and not last and now_s >= self._next_status_s:
            statuses.append(self.monitor.status())
        if statuses:
            # While audio comes, its readings set the pace, and the clock steps in only if they
            # stop.
            self._next_status_s = now_s + (2 if statuses[-1]["state"] == "live" else 0.9)
        if statuses or last:
            self._record(lambda folder: self._summarise(folder, last))
        return statuses

    def close(self) -> None:
        folder, self._folder = self._folder, None
        if folder:
            folder.close()

    def _start(self, sample_rate: int) -> None:
        self._engine = Engine(sample_rate, self._settings)
        self.monitor.sample_rate, self.monitor.latency_s = sample_rate, self._engine.latency_s
        self.sound.start(sample_rate, self._engine.parts)
        self.trace = HeartTrace(sample_rate) if self._is_shown else None
        if self._path:
            try:
                self._folder = ResultFolder(
                    self._path, sample_rate, self._settings, self._keeps_files_open
                )
            except OSError as error:
                self._stop_recording(error)

    def _analyse(self, engine: Engine, piece: Piece, last: bool) -> list[Status]:
        for gap in piece.gaps:
            engine.note_lost(*gap)
        sounds, events = engine.process(piece.samples, last)
        self.length += len(piece.samples)
        self.sound.add(sounds)
        if self.trace:
            self.trace.add_audio(sounds["heart"])
        events = self._vouched_for(events, last)
        self._record(lambda folder: self._write(folder, piece, sounds, events))
        statuses = []
        for event in events:
            if event["kind"] == "beat" and self.trace:
                self.trace.add_beat(event["time_s"], event["sound"])
            if READINGS[event["kind"]].figure and not event["final"]:
                is_current = self.monitor.add(event)
                if is_current and event["kind"] == LEAD.kind:
                    statuses.append(self.monitor.status())
        return statuses

    def _vouched_for(self, events: list[Event], last: bool) -> list[Event]:
        """A wrong sample rate is a wrong heart rate, so results wait until the clock has spoken."""
        self._held += events
        self._is_believed |= len(self._held) > MOST_HELD
        doubt = self.monitor.doubt()
        if not (doubt or last or self._is_believed or "measured_sample_rate" in self.stats):
            return []
        events, self._held = self._held, []
        if not doubt:
            return events
        return [_withheld(event, doubt) for event in events if READINGS[event["kind"]].figure]

    def _record(self, write: Callable[[ResultFolder], None]) -> None:
        try:
            if self._folder:
                write(self._folder)
        except OSError as error:
            self._stop_recording(error)

    def _stop_recording(self, error: OSError) -> None:
        if not self._on_disk_error:
            raise error
        self.close()
        self._on_disk_error(error)

    @staticmethod
    def _write(
        folder: ResultFolder, piece: Piece, sounds: dict[str, np.ndarray], events: list[Event]
    ) -> None:
        folder.audio("input", to_pcm(piece.samples) if piece.fits_16_bits else piece.samples)
        for name, samples in sounds.items():
            folder.audio(name, samples)
        folder.events(events)

    def _summarise(self, folder: ResultFolder, last: bool) -> None:
        summary = self.monitor.summary()
        summary["warnings"] += self._engine.warnings if self._engine else []
        if last:
            folder.finish(**summary)
        else:
            folder.write_summary([*summary.pop("warnings"), UNFINISHED], **summary)


def _withheld(reading: Event, reason: str) -> Event:
    kept = {key: reading[key] for key in ("kind", "time_s", "final")}
    return {**kept, "confidence": 0.0, "reason": reason}

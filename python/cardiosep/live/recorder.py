"""A live stream's result folder."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ..engine import Event
from ..engine.settings import Settings
from ..results.folder import ResultFolder
from .inputs import Piece, Stats

UNFINISHED = "This recording was not finished: it is still running, or it was cut off."


class Recorder:
    """With `on_error`, a disk that fails ends only the recording. Without, the error is raised.

    An unfinished summary is renewed after `summary_every_s` of audio, or when it has news.
    """

    def __init__(
        self,
        path: Path,
        keeps_files_open: bool = True,
        on_error: Callable[[OSError], None] | None = None,
        summary_every_s: float = 0,
    ) -> None:
        self.path = path
        self.label: str | None = None
        self._keeps_files_open, self._on_error = keeps_files_open, on_error
        self._folder: ResultFolder | None = None
        self._start_time: str | None = None
        self._summary_every_s, self._summary_due_s = summary_every_s, 0.0
        self._summarised: object = None

    def start(self, sample_rate: int, settings: Settings, stats: Stats) -> None:
        if "age_s" in stats:
            start = datetime.now().astimezone() - timedelta(seconds=stats["age_s"])
            self._start_time = start.isoformat(timespec="seconds")
        with self._guarded():
            self._folder = ResultFolder(self.path, sample_rate, settings, self._keeps_files_open)

    def move(self, path: Path) -> None:
        with self._guarded():
            if self._folder:
                self._folder.move(path)
            else:
                self.path.rename(path)
            self.path = path

    def write_input(self, piece: Piece) -> None:
        if folder := self._folder:
            for start, length, _ in piece.breaks:
                folder.note_break(start, length)
                self._summarised = None
            with self._guarded():
                words = (32768 * piece.samples).astype(np.int16) if piece.fits_16_bits else None
                folder.audio("input", piece.samples if words is None else words)

    def write_results(self, sounds: dict[str, np.ndarray], events: Sequence[Event]) -> None:
        if folder := self._folder:
            with self._guarded():
                for name, samples in sounds.items():
                    folder.audio(name, samples)
                folder.events(events)

    def summarise(self, summary: dict[str, Any], stats: Stats, last: bool) -> None:
        summary |= {key: stats.get(key) for key in ("sender", "name")}
        summary |= {"label": self.label, "start_time": self._start_time}
        news = {**summary, "warnings": len(summary["warnings"]), "packets": None}
        if not last and news == self._summarised and stats["time_s"] < self._summary_due_s:
            return
        self._summarised, self._summary_due_s = news, stats["time_s"] + self._summary_every_s
        if folder := self._folder:
            with self._guarded():
                if last:
                    folder.finish(**summary)
                else:
                    folder.write_summary([*summary.pop("warnings"), UNFINISHED], **summary)

    def close(self) -> None:
        folder, self._folder = self._folder, None
        if folder:
            folder.close()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if not self._on_error:
                kept = "what came before is kept"
                raise OSError(f"cannot record in {self.path} any more ({error}); {kept}") from None
            self.close()
            self._on_error(error)

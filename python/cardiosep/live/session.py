"""One stream through the analyzer, to the monitor, the trace and perhaps a folder."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt

from .. import native
from ..flowgraphs.pipeline import Event, Pipeline
from ..parameters.settings import Settings
from ..results.folder import ResultFolder
from .monitor import Monitor, Status
from .rtp import to_pcm
from .trace import HeartTrace

# The kernel's socket buffer is small, so this much waits here if the analysis or the disk stalls.
BACKLOG_SAMPLES = 1 << 19
UNFINISHED = "This recording was not finished: it is still running, or it was cut off."


class Session:
    """`source` is a udp_multicast_source. `show` gets each status, and may end it with False."""

    def __init__(
        self,
        source: Any,
        sample_rate: int,
        settings: Settings,
        show: Callable[[Status], bool],
    ) -> None:
        self.monitor = Monitor(lambda: pmt.to_python(source.stats()), sample_rate)
        self._source, self._sample_rate, self._settings = source, sample_rate, settings
        self._show = show
        self._folder: ResultFolder | None = None
        self._trace: HeartTrace | None = None
        self._next_show_s = 0.0

    def run(self, folder: ResultFolder | None = None, trace: HeartTrace | None = None) -> None:
        """Returns when the source ends, with the folder finished."""
        self._folder, self._trace = folder, trace
        converter = native.int16_converter()
        with_audio = bool(folder or trace)
        pipeline = Pipeline(converter, self._sample_rate, self._settings, self, with_audio)
        self.monitor.latency_s = pipeline.analyzer.latency_s
        self._source.set_min_output_buffer(0, BACKLOG_SAMPLES)
        pipeline.graph.connect(self._source, converter)
        if folder:
            self.audio("input", np.zeros(0, np.float32))
            pipeline.record(converter, "input")

        pipeline.start()
        try:
            while pipeline.poll():
                if time.monotonic() >= self._next_show_s:
                    self._publish()
        finally:
            pipeline.stop()
        if folder:
            folder.finish(**self.monitor.summary())

    def audio(self, name: str, samples: np.ndarray) -> None:
        if self._folder:
            self._folder.audio(name, to_pcm(samples) if name == "input" else samples)
        if self._trace and name == "heart":
            self._trace.add_audio(samples)

    def event(self, event: Event) -> None:
        if self._folder:
            self._folder.event(event)
        if event["kind"] == "beat":
            if self._trace:
                self._trace.add_beat(event["time_s"], event["sound"])
        elif not event["final"] and self.monitor.add(event) and event["kind"] == "heart_rate":
            self._publish()

    def _publish(self) -> None:
        status = self.monitor.status()
        # While audio comes, its readings set the pace, and the clock steps in only if they stop.
        self._next_show_s = time.monotonic() + (2 if status["state"] == "live" else 0.9)
        if self._folder and status["state"] != "waiting":
            summary = self.monitor.summary()
            summary["warnings"].append(UNFINISHED)
            self._folder.write_summary(**summary)
        if not self._show(status):
            self._source.finish()

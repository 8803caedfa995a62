"""Runs a source through the analyzer and hands the results to a recorder."""

import threading
from dataclasses import asdict
from functools import partial
from typing import Any

from gnuradio import gr

from .. import native
from ..blocks.analyzer import analyzer
from ..blocks.callback_sink import callback_sink
from ..engine import Recorder
from ..engine.settings import Settings


class Pipeline:
    """A flowgraph from `source`, a block with a float output, to `recorder`.

    More blocks may be joined to `graph`, and more message ports to `queue`, before it starts.
    Each sound comes to the recorder on a thread of its own, and events on the one that polls.
    """

    def __init__(
        self,
        source: Any,
        sample_rate: float,
        settings: Settings,
        recorder: Recorder,
        with_audio: bool = True,
    ) -> None:
        self.graph = gr.top_block("cardiosep")
        self.queue = native.message_queue()
        self.analyzer = analyzer(sample_rate, **asdict(settings))
        self._recorder = recorder
        self._fallible = [source, self.analyzer]
        self._ended = threading.Event()
        self._waiter = threading.Thread(target=self._wait_for_end, daemon=True)

        self.graph.connect(source, self.analyzer)
        for port in ("rate", "beats", "breathing"):
            self.graph.msg_connect(self.analyzer, port, self.queue, "in")
        for name, output in self.analyzer.audio_outputs.items() if with_audio else ():
            self.record((self.analyzer, output), name)

    def record(self, source: Any, name: str) -> None:
        """Give a float stream to the recorder under this name."""
        sink = callback_sink(partial(self._recorder.audio, name))
        self._fallible.append(sink)
        self.graph.connect(source, sink)

    def start(self) -> None:
        self.graph.start()
        self._waiter.start()

    def poll(self, timeout_s: float = 0.25) -> bool:
        """Pass on the events so far, or wait a little for one. False once the stream has ended."""
        ended = self._ended.is_set()
        for event in self.queue.take(0 if ended else timeout_s):
            self._recorder.event(event)
        for block in self._fallible:
            if error := getattr(block, "error", None):
                raise error
        return not ended

    def stop(self) -> None:
        """End at once, without the audio that is still inside."""
        if self._waiter.is_alive():
            self.graph.stop()
            self._waiter.join()
        self.analyzer.release()

    def run(self) -> None:
        self.start()
        try:
            while self.poll():
                pass
        finally:
            self.stop()

    def _wait_for_end(self) -> None:
        self.graph.wait()
        self._ended.set()
        self.queue.wake()

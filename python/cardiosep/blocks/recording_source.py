"""A recording as a stream."""

import os
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..common.constants import HIGHEST_RATE, LOWEST_RATE
from ..parameters.declaration import Parameter
from ..recordings import RecordingError, open_recording
from ..recordings.bare_pcm import PCM_FORMATS
from .buffered import buffered_block

PACED_PIECE_S = 0.02
CATCH_UP_S = 1  # after a longer hold-up, the clock starts again
PATH, CHANNEL, RATE, REPEAT, PACED, FORMAT = DECLARED = (
    Parameter(
        "path", "File", str, "", "any recording that `cardiosep analyze` reads", is_file=True
    ),
    Parameter(
        "channel",
        "Channel",
        str,
        "",
        "a number from 1, left, right, or a signal's name; empty takes those with sound",
    ),
    Parameter(
        "sample_rate",
        "Sample rate",
        float,
        0,
        "only for a file that states none",
        "Hz",
        (LOWEST_RATE, HIGHEST_RATE),
        zero_means="takes the file's own",
    ),
    Parameter("repeat", "Repeat", bool, False, "play it over and over"),
    Parameter(
        "paced",
        "Real time",
        bool,
        False,
        "give the samples as a device would, 20 ms at once. No Throttle is needed then",
    ),
    Parameter(
        "format",
        "Bare PCM format",
        str,
        "s16le",
        "of a .raw or .pcm file",
        choices=tuple(PCM_FORMATS),
    ),
)


class recording_source(buffered_block):
    """Plays a file, tagged with its `sample_rate`. A file that cannot be read is a ValueError."""

    declared = DECLARED

    def __init__(
        self,
        path: str | os.PathLike[str],
        channel: int | str | None = CHANNEL.default,
        sample_rate: float = RATE.default,
        repeat: bool = REPEAT.default,
        paced: bool = PACED.default,
        format: str = FORMAT.default,
    ) -> None:
        self.path = Path(os.path.expanduser(path))
        try:
            self._recording = open_recording(
                self.path,
                None if channel == "" else channel,
                RATE.checked(sample_rate or 0) or None,
                FORMAT.checked(format),
            )
        except RecordingError as error:
            raise ValueError(f"{os.fsdecode(path)}: {error}") from error
        super().__init__("recording_source", outputs=1, inputs=0)
        self.sample_rate: int = self._recording.sample_rate
        self.duration_s = self._recording.duration_s
        self._repeat, self._paced = repeat, paced

    def set_repeat(self, repeat: bool) -> None:
        self._repeat = repeat

    def set_paced(self, paced: bool) -> None:
        self._paced = paced

    def reset(self) -> None:
        self._pieces, self._due_s = self._played(), time.monotonic()
        self._length = 0
        self.tag_rate(self.sample_rate)
        for warning in self._recording.warnings:
            self.warn_of_input(warning)

    def generate(self) -> Sequence[np.ndarray] | None:
        piece = next(self._pieces, None)
        if piece is None:
            return None
        if self._paced:
            self._due_s = (
                max(self._due_s, time.monotonic() - CATCH_UP_S) + len(piece) / self.sample_rate
            )
            time.sleep(max(self._due_s - time.monotonic(), 0))
        return [self._with_gaps_tagged(piece)]

    def _with_gaps_tagged(self, piece: np.ndarray) -> np.ndarray:
        """NaN would spoil a stock filter for good, so it becomes silence with a "lost" tag."""
        invalid = ~np.isfinite(piece)
        edges = np.flatnonzero(np.diff(invalid, prepend=False, append=False))
        for start, end in edges.reshape(-1, 2).tolist():
            self.tag_lost(self._length + start, end - start)
        self._length += len(piece)
        return np.where(invalid, 0, piece) if len(edges) else piece

    def _played(self) -> Iterator[np.ndarray]:
        while True:
            for chunk in self._recording.chunks(fill_invalid=False):
                while len(chunk):
                    count = round(PACED_PIECE_S * self.sample_rate) if self._paced else len(chunk)
                    yield chunk[:count]
                    chunk = chunk[count:]
            if not self._repeat:
                return

"""Sinks that write files, and take the sample rate from the stream's tag."""

import os
from collections.abc import Sequence
from itertools import filterfalse
from pathlib import Path
from typing import Any

import numpy as np

from ..common.constants import HIGHEST_RATE, LOWEST_RATE
from ..common.text import merged
from ..engine.readings import LEAD, asked_for
from ..parameters.declaration import Parameter
from ..results.folder import ResultFolder, result_files_in
from ..results.growing_files import GrowingWav
from .buffered import buffered_block
from .played_files import is_being_read, set_aside
from .recording_source import recording_source

RATE = Parameter(
    "sample_rate",
    "Sample rate",
    float,
    0,
    "of the audio",
    "Hz",
    (LOWEST_RATE, HIGHEST_RATE),
    zero_means="takes it from the stream's rx_rate tag",
)
NOISE = Parameter("noise", "Noise", bool, False, "whether there is a third input, for noise.wav")
REPLACE = Parameter(
    "overwrite",
    "Overwrite",
    bool,
    False,
    "replace an earlier result in the folder; otherwise that is an error",
)

LUNG_PORT_OPEN = "Wheezes or crackles are missing from this result: wire the port {} too."
NOT_WIRED = "no such messages reached the Result Sink"
CUT_SHORT = "The stream was cut short, because another branch of the flowgraph ended first."
SHIFTED = (
    "A Skip Head or a Delay before the Result Sink moves the sounds, but not the times in the "
    "tables. Put it before the analysis."
)
FIRST_READING_S = 2
ROUNDING_S = 0.1  # a stock resampler leaves the last few samples out


class _file_sink(buffered_block):
    def __init__(self, name: str, inputs: int, sample_rate: float) -> None:
        self._given_rate = RATE.checked(sample_rate)
        super().__init__(name, outputs=0, inputs=inputs)

    def reset(self) -> None:
        self.on_rate(self._given_rate)

    def on_rate(self, sample_rate: float) -> None:
        self._rate = round(sample_rate)
        self.expect_rate(sample_rate)

    @property
    def _known_rate(self) -> int:
        if not self._rate:
            raise ValueError(
                "the stream does not tell its sample rate (no rx_rate tag): set sample_rate"
            )
        return self._rate


class recording_sink(_file_sink):
    """Writes a mono float WAV file, which is whole at every moment."""

    declared = (
        Parameter(
            "path", "File", str, "", "the WAV file, which is replaced if it exists", is_file=True
        ),
        RATE,
    )

    def __init__(self, path: str | os.PathLike[str], sample_rate: float = RATE.default) -> None:
        super().__init__("recording_sink", 1, sample_rate)
        self._path = Path(os.path.expanduser(path))

    def reset(self) -> None:
        super().reset()
        self._file: GrowingWav | None = None

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        if self._file is None and len(samples):
            rate = self._known_rate
            if self._is_being_played():
                kept = set_aside(self._path)
                self.warn(f"{self._path} is being played, so the original is kept as {kept}")
            self._path.unlink(missing_ok=True)
            self._file = GrowingWav(self._path, rate, samples.dtype)
        if self._file:
            self._file.write(samples)
            if last:
                self._file.close()
        return ()

    def _is_being_played(self) -> bool:
        """A stock source holds its file open, and a Recording Source may have read it already."""
        sources = [each for each in self.upstream_blocks() if isinstance(each, recording_source)]
        return is_being_read(self._path, [source.path for source in sources])


class result_sink(_file_sink):
    """Heart, lung and perhaps noise, and all of the messages on "in", to a result folder."""

    declared = (
        Parameter(
            "folder",
            "Folder",
            str,
            "results",
            "where the result files go; it is made if need be",
            is_file=True,
        ),
        RATE,
        NOISE,
        REPLACE,
    )

    def __init__(
        self,
        folder: str | os.PathLike[str],
        sample_rate: float = RATE.default,
        noise: bool = NOISE.default,
        overwrite: bool = REPLACE.default,
    ) -> None:
        self._path, self._overwrite = Path(os.path.expanduser(folder)), overwrite
        self._parts = ("heart", "lung", "noise")[: 2 + bool(noise)]
        self._require_room()
        super().__init__("result_sink", len(self._parts), sample_rate)
        self.open_inbox()
        self._folder: ResultFolder | None = None
        self._early: list[dict[str, Any]] = []

    def _require_room(self) -> None:
        if not self._overwrite and (found := result_files_in(self._path)):
            raise ValueError(
                f"{self._path} already holds a result ({found[0].name}): choose another folder, "
                "or set overwrite"
            )

    def reset(self) -> None:
        super().reset()
        self._heard, self._early, self._has_lung_marks = 0, [], False

    def on_break(self, offset: int, count: int) -> None:
        self._opened().note_break(offset, count)

    def accept(self, port: int, samples: np.ndarray) -> Sequence[np.ndarray]:
        folder = self._opened()
        folder.audio(self._parts[port], samples)
        self._heard += len(samples) * (port == 0)
        self._take_events(folder)
        return ()

    def _opened(self) -> ResultFolder:
        if self._folder is None:
            rate = self._known_rate
            self._require_room()
            for path in result_files_in(self._path):
                path.unlink()
            self._folder = ResultFolder(self._path, rate, None)
        return self._folder

    def process(self, samples: np.ndarray, last: bool) -> Sequence[np.ndarray]:
        folder, self._folder = self._folder, None
        if folder:
            with folder:
                self._take_events(folder, ROUNDING_S)  # the rest are of audio that was cut off
                folder.finish(self._warnings(folder), **self._unwired(folder))
        return ()

    def _warnings(self, folder: ResultFolder) -> list[str]:
        ports = range(len(self._parts))
        own = [CUT_SHORT] * any(map(self.was_cut_short, ports))
        own += [SHIFTED] * (bool(folder.kinds_seen) and any(map(self.was_shifted, ports)))
        if self._has_lung_marks and "lung_sound" not in folder.kinds_seen:
            own.append(LUNG_PORT_OPEN.format("lung_sounds"))
        if "lung_sound" in folder.kinds_seen and "added_sounds" not in folder.kinds_seen:
            own.append(LUNG_PORT_OPEN.format("added_sounds"))
        for warning in own:
            self.warn(warning)
        return merged(self.upstream_warnings(), own)

    def stopped(self) -> None:
        if self._folder and not self.error:
            self._take_events(self._folder)
            self._folder.write_unmatched()
            warnings = ["The flowgraph was stopped before its stream ended."]
            self._folder.write_summary(warnings, **self._unwired(self._folder))

    def _unwired(self, folder: ResultFolder) -> dict[str, Any]:
        """The reasons for the figures whose messages never came."""
        readings = [each for each in asked_for(describe=False) if not each.summed_kind]
        names = [each.kind for each in readings if each.kind not in folder.kinds_seen]
        names += ["sdnn", "rmssd", "rhythm"] * (LEAD.kind in names)
        is_long_enough = self._heard >= FIRST_READING_S * self._rate
        return {f"{name}_reason": NOT_WIRED for name in names if is_long_enough}

    def _take_events(self, folder: ResultFolder, slack_s: float = 0) -> None:
        """A message waits for the audio of its time, whose tags say which stretch it is in."""
        self._early += [e for e in self.take_inbox() if isinstance(e, dict) and "kind" in e]
        self._has_lung_marks |= any(e.get("wheeze_s") or e.get("crackles_s") for e in self._early)
        heard_s = self._heard / self._known_rate

        def is_due(event: dict[str, Any]) -> bool:
            return event.get("time_s", 0) <= heard_s + slack_s * ("final" in event)

        folder.events(list(filter(is_due, self._early)))
        self._early = list(filterfalse(is_due, self._early))

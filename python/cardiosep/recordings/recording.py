"""A recording as the analysis sees it: one channel of finite float32 samples."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .channels import channel_index, choose_mix
from .formats import check_is_file, open_audio, wfdb_header_of
from .source import CUT_SHORT, RecordingError, Samples, Source, warn_once
from .survey import Survey
from .wfdb import open_wfdb

# A recording of up to this many samples stays in memory and is decoded only once.
KEPT_SAMPLES = 1 << 20


class Recording:
    """`frames` samples at `sample_rate`, on the file's own scale and no larger than `peak`.

    All attributes, `warnings` included, are final on construction, which reads the file through.
    """

    def __init__(self, source: Source, channel: int | str | None = None) -> None:
        chosen = None if channel is None else channel_index(channel, [""] * source.channels)
        survey = Survey(source.sample_rate, source.channels)
        self._kept: list[Samples] = []
        for block in source.blocks():
            survey.add(block)
            source.check_length(survey.frames)
            self._kept.append(block)
            if survey.frames * source.channels > KEPT_SAMPLES:
                self._kept.clear()
        if not survey.frames:
            raise RecordingError("it holds no audio")
        if survey.frames < (source.declared_frames or 0):
            warn_once(source.warnings, CUT_SHORT)
        self._weights, mix_warnings = choose_mix(survey) if chosen is None else ({chosen: 1.0}, [])
        self._source, self._survey = source, survey
        self.sample_rate = source.sample_rate
        self.frames = survey.frames
        self.peak = survey.peak(list(self._weights))
        self.warnings = source.warnings + mix_warnings + survey.warnings(list(self._weights))

    @property
    def duration_s(self) -> float:
        return self.frames / self.sample_rate

    def chunks(self) -> Iterator[Samples]:
        """The samples from the start, a few seconds at a time."""
        left = self.frames  # a file still being recorded has grown since it was opened
        with _os_errors_explained():
            for block in self._kept or self._source.blocks():
                if len(block):
                    yield self._mix(block[:left])
                if (left := left - len(block)) <= 0:
                    return
        raise RecordingError("the file shrank while it was being read")

    def read(self) -> Samples:
        """All the samples at once."""
        return np.concatenate(list(self.chunks()))

    def _mix(self, block: Samples) -> Samples:
        mono = np.zeros(len(block), np.float32)
        for channel, weight in self._weights.items():
            samples = block[:, channel]
            if self._survey.invalid[channel]:
                # Zeros would be clicks in a recording with a DC offset.
                samples = np.where(np.isfinite(samples), samples, self._survey.mean[channel])
            mono += np.float32(weight) * samples
        return mono


def open_recording(path: str | os.PathLike[str], channel: int | str | None = None) -> Recording:
    """Open an audio file or a WFDB record, or raise `RecordingError` with the cause.

    `channel` is a number counted from 1, "left", "right" or a WFDB signal's name. Without it
    the channels that carry the sound are found and mixed.
    """
    with _os_errors_explained():
        return Recording(*_open_source(Path(path), channel))


def check_header(path: Path, channel: int | str | None = None) -> None:
    """Raise at once what `open_recording` would raise for the file's format or size."""
    with _os_errors_explained():
        _open_source(path, channel)


def _open_source(path: Path, channel: int | str | None) -> tuple[Source, int | str | None]:
    """The source, and the channel still to be picked from it."""
    header = wfdb_header_of(path)
    check_is_file(header or path)
    return (open_wfdb(header, channel), None) if header else (open_audio(path), channel)


@contextmanager
def _os_errors_explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RecordingError((error.strerror or str(error)).lower()) from error

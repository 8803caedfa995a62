"""A recording as the analysis sees it: one channel of float32 samples."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..native import kernels
from .channels import channel_index
from .formats import RECORDING_SUFFIXES, is_table_or_array, open_source
from .source import CUT_SHORT, SAME_RATE, RecordingError, Request, Samples, Source, warn_once

# A recording of up to this many samples stays in memory and is decoded only once.
KEPT_SAMPLES = 1 << 20
FULL_RATE = 1000
NARROW = (
    "At {} Hz it holds nothing above {} Hz, so most of any murmur or lung sound is lost, and rates "
    "are less sure."
)


class Recording:
    """`frames` samples at `sample_rate`, on the file's own scale and no larger than `peak`.

    All attributes, `warnings` included, are final on construction, which reads the file through.
    """

    def __init__(self, source: Source, channel: int | str | None = None) -> None:
        self._begin(source, channel)
        for block in self._surveyed_blocks():
            self._kept.append(block)
            if self._survey.frames * source.channels > KEPT_SAMPLES:
                self._kept.clear()

    def _begin(self, source: Source, channel: int | str | None) -> None:
        self._chosen = None if channel is None else channel_index(channel, [""] * source.channels)
        self._source, self._survey = (
            source,
            kernels.channel_survey(source.sample_rate, source.channels),
        )
        self._kept: list[Samples] = []
        self.sample_rate, self.is_guess = source.sample_rate, source.is_guess

    def _surveyed_blocks(self) -> Iterator[Samples]:
        source, survey = self._source, self._survey
        for block in source.blocks():
            survey.add(block)
            source.check_length(survey.frames)
            yield block
        if not survey.frames:
            raise RecordingError("it holds no audio")
        if survey.frames < (source.declared_frames or 0):
            warn_once(source.warnings, CUT_SHORT)
        self._mix = survey.choose(self._chosen)
        self.frames, self.peak = survey.frames, self._mix.peak
        self.warnings = source.warnings + self._mix.warnings

    @property
    def duration_s(self) -> float:
        return self.frames / self.sample_rate

    def chunks(self, fill_invalid: bool = True) -> Iterator[Samples]:
        """The samples from the start, a few seconds at a time.

        Without `fill_invalid`, those that no channel has are NaN, which the engine takes as lost.
        """
        left = self.frames  # a file still being recorded has grown since it was opened
        with _os_errors_explained():
            for block in self._kept or self._source.blocks():
                if len(block):
                    yield self._survey.mix(self._mix, block[:left], fill_invalid)
                if (left := left - len(block)) <= 0:
                    return
        raise RecordingError("the file shrank while it was being read")

    def read(self) -> Samples:
        """All the samples at once."""
        return np.concatenate(list(self.chunks()))


class _DecodedOnce(Recording):
    """One channel needs no choosing, so it can be surveyed while it is analysed."""

    def __init__(self, source: Source, channel: int | str | None = None) -> None:
        self._begin(source, channel)

    def chunks(self, fill_invalid: bool = True) -> Iterator[Samples]:
        with _os_errors_explained():
            yield from (block[:, 0] for block in self._surveyed_blocks())


def open_recording(
    path: str | os.PathLike[str],
    channel: int | str | None = None,
    rate: float | None = None,
    pcm_format: str = "s16le",
    one_pass: bool = False,
) -> Recording:
    """Open a file of any known format, or raise `RecordingError` with the cause.

    `channel` is a number counted from 1, "left", "right" or a signal's name. Without it the
    channels that carry the sound are found and mixed. `rate` is for a file that states none; it
    also overrules one that was only inferred, as from a column of times.

    With `one_pass`, call `chunks(fill_invalid=False)` once, and use no attribute but the sample
    rate until it has ended: a long recording is then decoded only once.
    """
    with _os_errors_explained():
        source, channel = open_source(Path(path), Request(channel, rate, pcm_format))
        if rate and abs(rate / source.sample_rate - 1) > SAME_RATE:
            source.warnings.append(
                f"The file states a sample rate of {source.sample_rate} Hz. That was used, and "
                f"not the {rate:g} Hz that was given."
            )
        if source.sample_rate < FULL_RATE:
            source.warnings.append(NARROW.format(source.sample_rate, source.sample_rate // 2))
        is_long_mono = source.channels == 1 and (source.declared_frames or 0) > KEPT_SAMPLES
        return (_DecodedOnce if one_pass and is_long_mono else Recording)(source, channel)


def check_header(path: Path, channel: int | str | None = None) -> None:
    """Raise at once what `open_recording` would raise for an audio file's format or size."""
    with _os_errors_explained():
        is_named_audio = path.suffix.lower() in RECORDING_SUFFIXES
        if not path.is_file() or (is_named_audio and not is_table_or_array(path)):
            open_source(path, Request(channel))


@contextmanager
def _os_errors_explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RecordingError((error.strerror or str(error)).lower()) from error

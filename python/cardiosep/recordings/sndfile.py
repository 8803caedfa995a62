"""Decode with libsndfile: WAV, FLAC, Ogg, MP3, AIFF and their relatives."""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import soundfile

from .source import BLOCK_FRAMES, CUT_SHORT, RecordingError, Samples, Source, warn_once
from .surplus import surplus_warnings
from .wav_header import PatchedFile, check_wav_header, wide_word_patches
from .wide_words import WIDE_WORDS

UNKNOWN_LENGTH = 2**63 - 1
# libsndfile tells of a short AIFF, W64 or Ogg file only in its log.
LOGGED_SIZE = re.compile(r"^ *(?:SSND|riff) : (\d+) \(should be (\d+)\)", re.MULTILINE)
LOGGED_OGG_END = re.compile("File ended unexpectedly|lacks an end-of-stream bit")


class UndecodableError(RecordingError):
    """libsndfile cannot open the file; another decoder may."""


class _ForwardReader(soundfile.SoundFile):
    def seekable(self) -> bool:
        # Otherwise soundfile seeks after every read, which garbles MP3 (the bit reservoir is
        # lost) and fails on FLAC of unknown length.
        return False


def open_sndfile(path: Path) -> Source:
    header = check_wav_header(path)
    warnings = [header.warning] if header.warning else surplus_warnings(path)
    if wide := wide_word_patches(path):
        warnings.append(WIDE_WORDS)
    patches = header.patches | wide
    with _reader(path, patches) as reader:
        rate, channels, frames = reader.samplerate, reader.channels, reader.frames
        if reader.format == "RAW":  # guessed from the extension alone
            raise UndecodableError("it has no audio header")
        if reader.format.startswith("MAT"):  # it takes any first variable for the rate
            raise RecordingError("it is a damaged MATLAB file")
        endless_ogg = reader.format == "OGG" and frames == UNKNOWN_LENGTH
        if endless_ogg or _log_says_cut_short(reader.extra_info):
            warn_once(warnings, CUT_SHORT)

    def blocks() -> Iterator[Samples]:
        with _reader(path, patches) as reader:
            is_plain = (reader.format, reader.subtype) == ("WAV", "PCM_16")
            try:
                yield from _scaled_words(reader) if is_plain else _decoded(reader)
            except RuntimeError:
                warn_once(warnings, CUT_SHORT)

    return Source(rate, channels, blocks, None if frames == UNKNOWN_LENGTH else frames, warnings)


def _decoded(reader: _ForwardReader) -> Iterator[Samples]:
    count = BLOCK_FRAMES
    while count == BLOCK_FRAMES:
        block = np.full((BLOCK_FRAMES, reader.channels), np.nan, np.float32)
        try:
            count = reader.buffer_read_into(block, "float32")
        except RuntimeError:
            yield block[~np.isnan(block[:, 0])]  # what was decoded before the fault
            raise
        yield block[:count]


def _scaled_words(reader: _ForwardReader) -> Iterator[Samples]:
    """libsndfile's own conversion makes a system call for each few kilobytes."""
    words, count = np.empty((BLOCK_FRAMES, reader.channels), np.int16), BLOCK_FRAMES
    while count == BLOCK_FRAMES:
        count = reader.buffer_read_into(words, "int16")
        block = words[:count].astype(np.float32)
        block *= 2**-15
        yield block


@contextmanager
def _reader(path: Path, patches: dict[int, bytes]) -> Iterator[_ForwardReader]:
    with ExitStack() as stack:
        # By these names soundfile would ask for the layout, and libsndfile play anything as MP3.
        is_disguised = patches or path.suffix.lower() in (".raw", ".mp3")
        file = (
            stack.enter_context(PatchedFile(path, patches)) if is_disguised else os.fsencode(path)
        )
        try:
            reader = _ForwardReader(file)
        except RuntimeError as error:
            cause = getattr(error, "error_string", str(error)).rstrip(".")
            raise UndecodableError(f"it is not audio in a known format ({cause})") from error
        with reader:
            yield reader


def _log_says_cut_short(log: str) -> bool:
    sizes = LOGGED_SIZE.findall(log)
    return bool(LOGGED_OGG_END.search(log)) or any(int(said) > int(real) for said, real in sizes)

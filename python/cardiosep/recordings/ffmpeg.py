"""Decode through the ffmpeg program: voice memos, and whatever libsndfile cannot open."""

import os
import re
import shutil
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from .source import BLOCK_FRAMES, CUT_SHORT, RecordingError, Samples, Source, warn_once

# No playlists: they would make ffmpeg open other files, or the network.
CONTAINERS = "mov,aac,amr,asf,matroska,caf,wav,w64,aiff,ogg,flac,mp3"
# Sun AU is the simplest stream that states its own rate and channels.
AU_HEADER = struct.Struct(">4sIIIII")
MOST_LOGGED_BYTES = 1 << 16
AUDIO_TRACK = re.compile(r"Stream #0:\d+\S*: Audio:")
PLAIN_CAUSES = {
    "moov atom not found": "its index is missing: the recording or the copy never finished",
    "matches no streams": "it has no audio track",
}


def have_ffmpeg() -> bool:
    return shutil.which("ffmpeg") is not None


def open_ffmpeg(path: Path, container: str | None = None) -> Source:
    """Without the name of a `container`, ffmpeg finds it out."""
    if not have_ffmpeg():
        raise RecordingError(
            "this format needs ffmpeg, which is not installed (sudo apt install ffmpeg); "
            "or save the recording as WAV"
        )
    with _decoder(path, container, "info") as (output, log):
        rate, channels = _read_header(output, log)
        tracks = len(AUDIO_TRACK.findall(_logged(log).partition("Stream mapping:")[0]))
    warnings = [f"The file has {tracks} audio tracks; only the first was read."] * (tracks > 1)

    def blocks() -> Iterator[Samples]:
        with _decoder(path, container, "error") as (output, log):
            _read_header(output, log)
            while data := output.read(BLOCK_FRAMES * channels * 4):
                whole = len(data) // (4 * channels) * channels
                yield np.frombuffer(data, ">f4", whole).astype(np.float32).reshape(-1, channels)
            if _logged(log):
                warn_once(warnings, CUT_SHORT)

    return Source(rate, channels, blocks, warnings=warnings)


@contextmanager
def _decoder(
    path: Path, container: str | None, log_level: str
) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    command = ["ffmpeg", "-nostdin", "-hide_banner", "-nostats", "-threads", "1"]
    command += ["-loglevel", f"level+{log_level}", *(["-f", container] if container else [])]
    command += ["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS]
    command += ["-i", f"file:{path.absolute()}", "-map", "0:a:0", "-map_metadata", "-1"]
    command += ["-codec:a", "pcm_f32be", "-f", "au", "pipe:1"]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        assert process.stdout
        try:
            yield process.stdout, log
        finally:
            process.kill()


def _read_header(output: IO[bytes], log: IO[bytes]) -> tuple[int, int]:
    header = output.read(AU_HEADER.size)
    if len(header) < AU_HEADER.size:
        raise RecordingError(_cause(_logged(log)))
    _, audio_offset, _, _, rate, channels = AU_HEADER.unpack(header)
    output.read(audio_offset - AU_HEADER.size)
    return rate, channels


def _logged(log: IO[bytes]) -> str:
    # ffmpeg shares the file's position, and may still be writing.
    return os.pread(log.fileno(), MOST_LOGGED_BYTES, 0).decode(errors="replace").strip()


def _cause(logged: str) -> str:
    for phrase, cause in PLAIN_CAUSES.items():
        if phrase in logged:
            return cause
    errors = re.findall(r"\[(?:error|fatal)\] (.*)", logged)
    last_line = re.split(r": |\] ", errors[-1])[-1] if errors else ""
    return f"ffmpeg cannot decode it ({last_line or 'no audio came out'})"

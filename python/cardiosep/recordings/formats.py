"""Pick the decoder for a file."""

import stat
from pathlib import Path

from .ffmpeg import have_ffmpeg, open_ffmpeg
from .sndfile import UndecodableError, open_sndfile
from .source import RecordingError, Source

WFDB_SUFFIX = ".hea"
FFMPEG_SUFFIXES = {".m4a", ".mp4", ".aac", ".3gp", ".amr", ".wma", ".webm"}
SNDFILE_SUFFIXES = {".wav", ".wave", ".rf64", ".w64", ".bwf", ".flac", ".ogg", ".oga", ".opus"}
SNDFILE_SUFFIXES |= {".mp3", ".aif", ".aiff", ".aifc", ".au", ".caf"}
RECORDING_SUFFIXES = {WFDB_SUFFIX} | FFMPEG_SUFFIXES | SNDFILE_SUFFIXES


def wfdb_header_of(path: Path) -> Path | None:
    """The header of the WFDB record that `path` names: by header, signal file or bare name."""
    if path.suffix.lower() == WFDB_SUFFIX:
        return path
    if path.suffix.lower() in (".dat", ".mat") or not (path.suffix or path.exists()):
        for suffix in (WFDB_SUFFIX, WFDB_SUFFIX.upper()):
            if path.with_suffix(suffix).is_file():
                return path.with_suffix(suffix)
    return None


def check_is_file(path: Path) -> None:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise RecordingError("it is a folder")
    if not stat.S_ISREG(status.st_mode):
        raise RecordingError("it is a pipe or a device; save the recording to a file first")
    if status.st_size == 0:
        raise RecordingError("the file is empty")


def open_audio(path: Path) -> Source:
    """The content decides; the extension only says which decoder's complaint to pass on."""
    # libsndfile stops at a length guessed from the first frame, which can be a fifth of the truth.
    guessed_length = _is_mp3_without_length(path)
    if guessed_length and have_ffmpeg():
        return open_ffmpeg(path)
    try:
        source = open_sndfile(path)
    except UndecodableError as undecodable:
        try:
            return open_ffmpeg(path)
        except RecordingError:
            if path.suffix.lower() in FFMPEG_SUFFIXES:
                raise
            raise undecodable from None
    if guessed_length:
        source.declared_frames = None
        source.warnings.append(
            "This MP3 file does not state its length, so its end may have been missed. "
            "With ffmpeg installed, all of it is read."
        )
    return source


def _is_mp3_without_length(path: Path) -> bool:
    with path.open("rb") as file:
        tag = file.read(10)
        tag_size = sum(byte << 7 * i for i, byte in enumerate(reversed(tag[6:])))
        file.seek(10 + tag_size if tag.startswith(b"ID3") else 0)
        frame = file.read(64)
    is_layer_3 = len(frame) > 1 and frame[0] == 0xFF and frame[1] & 0xE6 == 0xE2
    return is_layer_3 and b"Xing" not in frame and b"Info" not in frame

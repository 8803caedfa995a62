"""Pick the decoder for a file."""

import stat
from pathlib import Path

from .bare_pcm import open_bare_pcm
from .ffmpeg import have_ffmpeg, open_ffmpeg
from .named_signals import open_contents
from .sndfile import UndecodableError, open_sndfile
from .source import RecordingError, Request, Source
from .wfdb import open_wfdb

WFDB_SUFFIX = ".hea"
FFMPEG_SUFFIXES = {".m4a", ".mp4", ".aac", ".3gp", ".amr", ".wma", ".webm"}
SNDFILE_SUFFIXES = {".wav", ".wave", ".rf64", ".w64", ".bwf", ".flac", ".ogg", ".oga", ".opus"}
SNDFILE_SUFFIXES |= {".mp3", ".aif", ".aiff", ".aifc", ".au", ".caf"}
RECORDING_SUFFIXES = {WFDB_SUFFIX} | FFMPEG_SUFFIXES | SNDFILE_SUFFIXES
# Files with these may hold anything, so a folder search has to look inside.
TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".log"}
BARE_SUFFIXES = {".raw", ".pcm"}
DATA_SUFFIXES = {".mat", ".npy", ".npz", ".edf", ".bdf"} | TEXT_SUFFIXES | BARE_SUFFIXES
AUDIO_MAGIC = (b"RIFF", b"RF64", b"fLaC", b"OggS", b"FORM", b".snd", b"caff", b"riff", b"ID3")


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


def open_source(path: Path, request: Request) -> tuple[Source, int | str | None]:
    """The source, and the channel still to be picked from it."""
    header = wfdb_header_of(path)
    check_is_file(header or path)
    if header:
        return open_wfdb(header, request.channel), None
    with path.open("rb") as file:
        start = file.read(512)
    suffix = "" if start.startswith(AUDIO_MAGIC) or start[4:8] == b"ftyp" else path.suffix.lower()
    if suffix == ".mat" or start.startswith(b"MATLAB "):
        from .matlab import read_matlab

        return open_contents(read_matlab(path), request)
    if suffix in (".npy", ".npz") or start.startswith(b"\x93NUMPY"):
        from .numpy_files import read_numpy

        return open_contents(read_numpy(path), request)
    if suffix in (".edf", ".bdf") or start.startswith(b"\xffBIOSEMI"):
        from .edf import open_edf

        return open_edf(path, request.channel), None
    if suffix in BARE_SUFFIXES:
        return open_bare_pcm(path, request), request.channel
    if suffix in TEXT_SUFFIXES or (
        suffix not in RECORDING_SUFFIXES and not start.translate(None, b"0123456789+-.,;eE \t\r\n")
    ):
        from .text import read_text

        return open_contents(read_text(path), request)
    return open_audio(path), request.channel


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

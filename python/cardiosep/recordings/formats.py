"""Pick the decoder for a file: by its content, and only where that shows nothing, by its name."""

import stat
from enum import Enum, auto
from pathlib import Path

from .audio import FFMPEG_SUFFIXES, open_audio
from .bare_pcm import open_bare_pcm
from .edf_header import is_edf
from .mpeg import find_stream
from .signatures import container_of
from .sndfile import UndecodableError
from .source import RecordingError, Request, Source
from .wfdb import open_wfdb


class Kind(Enum):
    AUDIO = auto()
    MATLAB = auto()
    NUMPY = auto()
    EDF = auto()
    TEXT = auto()
    BARE = auto()


WFDB_SUFFIX = ".hea"
SNDFILE_SUFFIXES = {".wav", ".wave", ".rf64", ".w64", ".bwf", ".flac", ".ogg", ".oga", ".opus"}
SNDFILE_SUFFIXES |= {".mp3", ".aif", ".aiff", ".aifc", ".au", ".caf"}
RECORDING_SUFFIXES = {WFDB_SUFFIX} | FFMPEG_SUFFIXES | SNDFILE_SUFFIXES
# Files with these may hold anything, so a folder search has to look inside.
TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".log"}
BARE_SUFFIXES = {".raw", ".pcm"}
KINDS_BY_SUFFIX = {".mat": Kind.MATLAB, ".npy": Kind.NUMPY, ".npz": Kind.NUMPY}
KINDS_BY_SUFFIX |= {".edf": Kind.EDF, ".bdf": Kind.EDF}
KINDS_BY_SUFFIX |= dict.fromkeys(TEXT_SUFFIXES, Kind.TEXT) | dict.fromkeys(BARE_SUFFIXES, Kind.BARE)
DATA_SUFFIXES = set(KINDS_BY_SUFFIX)
NAMELESS_SUFFIXES = {"", ".bin"}
OWN_FORMATS = {".acq": "BIOPAC", ".adicht": "LabChart", ".adidat": "LabChart"}
JUDGED_BYTES = 1 << 15
ZIP, GZIP = b"PK\3\4", b"\x1f\x8b\x08"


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


def is_table_or_array(path: Path) -> bool:
    """Whether its content is other than audio, so that opening it may need a rate."""
    return _kind_by_content(path) not in (None, Kind.AUDIO)


def open_source(path: Path, request: Request) -> tuple[Source, int | str | None]:
    """The source, and the channel still to be picked from it."""
    header = wfdb_header_of(path)
    check_is_file(header or path)
    if header:
        return open_wfdb(header, request.channel), None
    kind = _kind_by_content(path) or KINDS_BY_SUFFIX.get(path.suffix.lower())
    if kind is Kind.BARE:
        return open_bare_pcm(path, request), request.channel
    if kind is None or kind is Kind.AUDIO:
        return open_audio(path) if kind else _open_unknown(path, request), request.channel
    return _open_signals(path, kind, request)


def _open_signals(path: Path, kind: Kind, request: Request) -> tuple[Source, int | str | None]:
    # Their readers take a tenth of the start-up, which an audio file need not wait for.
    from .edf import open_edf
    from .matlab import read_matlab
    from .named_signals import open_contents
    from .numpy_files import read_numpy
    from .text import read_text

    if kind is Kind.EDF:
        return open_edf(path, request.channel, request.rate), None
    read = {Kind.MATLAB: read_matlab, Kind.NUMPY: read_numpy, Kind.TEXT: read_text}[kind]
    return open_contents(read(path), request)


def _kind_by_content(path: Path) -> Kind | None:
    """None where it shows nothing: it is damaged, rare, or bare samples."""
    # Bare samples can look like anything by chance, so their name counts for more.
    is_named_bare = path.suffix.lower() in BARE_SUFFIXES
    with path.open("rb") as file:
        start = file.read(JUDGED_BYTES)
        if container_of(start):
            return Kind.AUDIO
        from .matlab import is_matlab
        from .text.lines import looks_like_text

        if is_matlab(start):
            return Kind.MATLAB
        if start.startswith(b"\x93NUMPY") or (start.startswith(ZIP) and b".npy" in start[:512]):
            return Kind.NUMPY
        if is_edf(start):
            return Kind.EDF
        if start.startswith((ZIP, GZIP)) and path.suffix.lower() != ".npz" and not is_named_bare:
            raise RecordingError("it is an archive, or compressed with gzip; unpack it first")
        if looks_like_text(start) and not (is_named_bare and (0 in start or b"\n" not in start)):
            return Kind.TEXT
        stream = find_stream(file)
        is_sure = stream and not (is_named_bare and stream.start)
        return Kind.AUDIO if is_sure or start.startswith((b"ID3\2", b"ID3\3", b"ID3\4")) else None


def _open_unknown(path: Path, request: Request) -> Source:
    """The decoders know rarer formats. Failing those, with a rate given, it may be bare samples."""
    suffix = path.suffix.lower()
    try:
        return open_audio(path)
    except UndecodableError:
        if suffix in OWN_FORMATS:
            raise RecordingError(
                f"it is in {OWN_FORMATS[suffix]}'s own format; export it as text or for MATLAB"
            ) from None
        if suffix not in NAMELESS_SUFFIXES or request.rate is None:
            raise
        source = open_bare_pcm(path, request)
        if source.warnings:  # it is like noise
            raise
    source.warnings.append(f"The file has no header, and was read as bare {request.pcm_format}.")
    return source

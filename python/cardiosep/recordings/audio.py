"""Opens an audio file with the decoder that its content needs."""

from pathlib import Path

from .end_to_end import has_foreign_part, ogg_page_end, open_parts, part_starts
from .ffmpeg import have_ffmpeg, open_ffmpeg
from .mpeg import Stream, find_stream
from .signatures import (
    COMMON,
    LONGEST_SIGNATURE,
    OGG,
    WAV,
    Container,
    container_of,
    has_later_start,
)
from .sndfile import UndecodableError, open_sndfile
from .source import RecordingError, Source
from .wav_chunks import has_several_chunks, open_chunked_wav

FFMPEG_SUFFIXES = {".m4a", ".mp4", ".aac", ".3gp", ".amr", ".wma", ".webm"}


def open_audio(path: Path) -> Source:
    """The content decides; the extension only says which decoder's complaint to pass on."""
    first = _open_one(path)  # refuses a file past the limits, before all of it is searched
    container, _ = _kind_of(path)
    with path.open("rb") as file:
        is_alone = container in COMMON and not has_later_start(file)
        if is_alone and not (container is WAV and has_several_chunks(file)):
            return first
    if container is WAV and not has_foreign_part(path, WAV):
        return open_chunked_wav(path) or first
    starts = part_starts(path, container)
    return open_parts(path, starts, _open_one) if len(starts) > 1 else first


def _kind_of(path: Path) -> tuple[Container | None, Stream | None]:
    with path.open("rb") as file:
        container = container_of(file.read(LONGEST_SIGNATURE))
        return container, None if container else find_stream(file)


def _open_one(path: Path) -> Source:
    container, stream = _kind_of(path)
    if (container and container.needs_ffmpeg) or (stream and stream.is_aac):
        return open_ffmpeg(path, "aac" if stream else None)
    # libsndfile stops at a length guessed from the first frame, which can be a fifth of the truth.
    guessed_length = stream and not stream.states_length
    has_several_streams = container is OGG and _has_several_streams(path)
    if (guessed_length or has_several_streams) and have_ffmpeg():
        return open_ffmpeg(path, "mp3" if stream else None)
    try:
        source = open_sndfile(path)
    except UndecodableError as undecodable:
        try:
            return open_ffmpeg(path)
        except RecordingError:
            if path.suffix.lower() in FFMPEG_SUFFIXES:
                raise
            raise undecodable from None
    if has_several_streams:
        source.warnings.append("The file has several streams; only the first was read.")
    if guessed_length:
        source.declared_frames = None
        source.warnings.append(
            "This MP3 file does not state its length, so its end may have been missed. "
            "With ffmpeg installed, all of it is read."
        )
    return source


def _has_several_streams(ogg: Path) -> bool:
    with ogg.open("rb") as file:
        file.seek(ogg_page_end(file, 0))
        return OGG.starts(file.read(LONGEST_SIGNATURE))

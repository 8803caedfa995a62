"""Audio files that lie end to end in one. A decoder alone would stop after the first."""

import re
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import IO, BinaryIO

import numpy as np

from .mpeg import find_stream, stream_starts
from .signatures import COMMON, OGG, Container
from .source import BLOCK_FRAMES, RecordingError, Samples, Source, warn_once
from .takes import main_kind

MOST_PARTS = 5000
MOST_UNREAD = 50
COPIED_BYTES = 1 << 20
OGG_PAGE_HEADER = 27
WRAPPER_BYTES = 256
# FLAC in Ogg, and the copy of a WAV header that a FLAC file may keep.
WRAPPER = re.compile(rb"(\x7fFLAC.{4}|riff)\Z", re.DOTALL)


def part_starts(path: Path, container: Container | None) -> list[int]:
    with path.open("rb") as file:
        if container:
            places = _places_of(container, file)
        else:
            places = stream_starts(file) if find_stream(file) else iter([0])
        starts = sorted(islice(chain(places, _foreign_places(container, file)), MOST_PARTS + 1))
    if len(starts) > MOST_PARTS:
        raise RecordingError(f"it is over {MOST_PARTS} audio files laid end to end; split it")
    return starts


def has_foreign_part(path: Path, container: Container) -> bool:
    with path.open("rb") as file:
        return any(_foreign_places(container, file))


def _foreign_places(container: Container | None, file: BinaryIO) -> Iterator[int]:
    """Where a file of another kind starts. One kind may also wrap another, close to its start."""
    if container and container.needs_ffmpeg:
        return
    for other in COMMON:
        if other is container:
            continue
        for place in _places_of(other, file):
            file.seek(max(place - WRAPPER_BYTES, 0))
            if place > WRAPPER_BYTES and not WRAPPER.search(file.read(WRAPPER_BYTES)):
                yield place


def _places_of(container: Container, file: BinaryIO) -> Iterator[int]:
    places = container.places_in(file)
    return _chained_only(file, places) if container is OGG else places


def _chained_only(file: BinaryIO, places: Iterator[int]) -> Iterator[int]:
    """Streams whose first pages stand together play at the same time."""
    page_end = -1
    for place in places:
        if place != page_end:
            yield place
        page_end = ogg_page_end(file, place)


def ogg_page_end(file: BinaryIO, start: int) -> int:
    file.seek(start + OGG_PAGE_HEADER - 1)
    segments = sum(file.read(1))
    return start + OGG_PAGE_HEADER + segments + sum(file.read(segments))


def copy_bytes(source: BinaryIO, start: int, stop: int, target: IO[bytes]) -> None:
    source.seek(start)
    while start < stop and (data := source.read(min(stop - start, COPIED_BYTES))):
        start += target.write(data)


def open_parts(path: Path, starts: list[int], open_one: Callable[[Path], Source]) -> Source:
    """Each is decoded once, into a temporary file of samples: only that shows how long it is."""
    samples = tempfile.TemporaryFile()  # noqa: SIM115
    parts: list[tuple[tuple[int, int], int, int]] = []  # rate and channels, offset, frames
    warnings: list[str] = []
    for tried, (start, stop) in enumerate(pairwise([*starts, path.stat().st_size])):
        if tried - len(parts) > MOST_UNREAD:
            break
        offset, frames = samples.tell(), 0
        with suppress(RecordingError), _copy_of(path, start, stop) as copy:
            source = open_one(copy)
            for block in source.blocks():
                samples.write(block.tobytes())
                source.check_length(frames := frames + len(block))
            parts.append(((source.sample_rate, source.channels), offset, frames))
            for warning in source.warnings:
                warn_once(warnings, warning)
    if not parts:
        samples.close()
        raise RecordingError(f"none of its {len(starts)} parts can be read")
    if unread := len(starts) - len(parts):
        warnings.append(f"Of the file's {len(starts)} parts, {unread} could not be read.")
    main, joins = main_kind(((kind, frames / kind[0]) for kind, _, frames in parts), "parts")
    rate, channels = main
    kept = [(offset, frames) for kind, offset, frames in parts if kind == main]

    def pieces() -> Iterator[Samples]:
        for offset, frames in kept:
            for done in range(0, frames, BLOCK_FRAMES):
                samples.seek(offset + 4 * channels * done)
                data = samples.read(4 * channels * min(frames - done, BLOCK_FRAMES))
                yield np.frombuffer(data, np.float32).reshape(-1, channels)

    weakref.finalize(pieces, samples.close)
    total = sum(frames for _, frames in kept)
    return Source(rate, channels, lambda: _in_whole_blocks(pieces()), total, joins + warnings)


@contextmanager
def _copy_of(path: Path, start: int, stop: int) -> Iterator[Path]:
    with path.open("rb") as file, tempfile.NamedTemporaryFile() as copy:
        copy_bytes(file, start, stop, copy)
        copy.flush()
        yield Path(copy.name)


def _in_whole_blocks(pieces: Iterator[Samples]) -> Iterator[Samples]:
    """The survey of the channels needs more than a moment at a time."""
    held: list[Samples] = []
    frames = 0
    for piece in pieces:
        held.append(piece)
        if (frames := frames + len(piece)) >= BLOCK_FRAMES:
            yield np.concatenate(held)
            held, frames = [], 0
    if held:
        yield np.concatenate(held)

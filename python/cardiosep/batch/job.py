"""One recording to one result folder. This is all that a worker runs."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..common.memory import out_of_memory
from ..common.text import merged
from ..engine import analyze_chunks
from ..engine.readings import found_in
from ..engine.settings import Settings
from ..recordings import Recording, RecordingError, check_header, open_recording
from ..results.csv_files import files_for
from ..results.digest import Digest
from ..results.folder import ResultFolder
from ..results.labels import remove_unedited_labels, write_labels
from .folders import may_write
from .live_folders import as_listen_heard_it, live_name
from .origin import RESULT_FILES, Origin, digest_of, read_origin, read_summary
from .outcome import Outcome


@dataclass(frozen=True)
class Job:
    """`recipe` is everything besides the recording that decides the result."""

    path: Path
    folder: Path
    settings: Settings
    channel: str | None
    recipe: dict[str, Any]
    report: bool
    redo: bool
    rate: float | None = None
    pcm_format: str = "s16le"
    labels: tuple[str, ...] = ()
    writes: bool = True  # if not, only the summary is wanted, and `folder` means nothing


def run_job(job: Job) -> Outcome:
    """Never raises: whatever goes wrong with one recording must not stop the others."""
    try:
        if not job.writes:
            return Outcome(job.path, summary=_summary_alone(job))
        if not job.folder.exists():  # refuse a file past the limits before reading all of it
            check_header(job.path, job.channel)
        origin = Origin(os.path.realpath(job.path), digest_of(job.path), job.recipe)
        if not may_write(job.folder, job.path):
            raise FileExistsError(f"another run has taken {job.folder}; run this one again")
        kept = {} if job.redo else _kept_summary(job.folder, origin)
        summary = kept or _analyze(job, origin)
        write_labels(job.folder, job.labels)
        if job.report and not (job.folder / "report.html").exists():
            from ..report import write_report

            write_report(job.folder, live_name(job.path) or job.path.name)
    except Exception as error:
        is_plain = isinstance(error, RecordingError | OSError)
        cause = str(error) if is_plain else f"the analysis failed ({type(error).__name__}: {error})"
        return Outcome(job.path, error=out_of_memory(error) or cause)
    return Outcome(job.path, job.folder, summary, resumed=bool(kept))


def _kept_summary(folder: Path, origin: Origin) -> dict[str, Any]:
    """The summary of an earlier result that still holds, or nothing."""
    if (earlier := read_origin(folder)) is None:
        return {}
    if origin.sha256 != earlier.sha256 and os.path.exists(origin.path):
        # Even if the new content proves unreadable, the old result must not pass for its own.
        remove_unedited_labels(folder)
        (folder / "summary.json").unlink(missing_ok=True)
    if (origin.sha256, origin.recipe) != (earlier.sha256, earlier.recipe):
        return {}
    if origin.path != earlier.path:
        origin.write(folder)
    summary = read_summary(folder)
    tables = files_for([reading.kind for reading in found_in(summary)])
    is_whole = all((folder / name).exists() for name in ("heart.wav", "lung.wav", *tables))
    return summary if is_whole else {}


def _opened(job: Job) -> Recording:
    one_pass = not live_name(job.path)  # a live folder's warnings are amended beforehand
    return open_recording(job.path, job.channel, job.rate, job.pcm_format, one_pass)


def _analyze(job: Job, origin: Origin) -> dict[str, Any]:
    recording = _opened(job)
    breaks = as_listen_heard_it(job.path, recording, job.rate)
    job.folder.mkdir(exist_ok=True)
    _clear(job.folder)
    try:
        origin.write(job.folder)
        with ResultFolder(job.folder, recording.sample_rate, job.settings) as folder:
            chunks = recording.chunks(fill_invalid=False)
            for gap in breaks:
                folder.note_break(*gap)
            warnings = analyze_chunks(chunks, recording.sample_rate, job.settings, folder, breaks)
            return folder.finish(merged(recording.warnings, warnings))
    except Exception:
        with suppress(OSError):  # on a full disk, this makes room for the next
            _clear(job.folder)
            job.folder.rmdir()
        raise


class _SumsOnly:
    """A recorder that keeps no sound."""

    def __init__(self) -> None:
        self.digest = Digest()

    def audio(self, name: str, samples: np.ndarray) -> None:
        pass

    def event(self, event: dict[str, Any]) -> None:
        self.digest.take(event)


def _summary_alone(job: Job) -> dict[str, Any]:
    recording, sums = _opened(job), _SumsOnly()
    breaks = as_listen_heard_it(job.path, recording, job.rate)
    rate = recording.sample_rate
    for start, length in breaks:
        sums.digest.note_break(start / rate, (start + length) / rate)
    warnings = analyze_chunks(
        recording.chunks(fill_invalid=False), rate, job.settings, sums, breaks
    )
    return sums.digest.summary(
        job.settings, recording.duration_s, merged(recording.warnings, warnings)
    )


def _clear(folder: Path) -> None:
    remove_unedited_labels(folder)
    for name in RESULT_FILES:
        (folder / name).unlink(missing_ok=True)

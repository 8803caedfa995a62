"""From recordings and choices to jobs."""

import json
import os
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .. import __version__
from ..engine.settings import Settings
from .folders import assign_folders
from .job import Job
from .origin import digest_of


def plan_jobs(
    paths: Sequence[Path],
    out: Path | None,
    settings: Settings,
    channel: str | None,
    report: bool,
    redo: bool,
    rate: float | None = None,
    pcm_format: str = "s16le",
    labels: tuple[str, ...] = (),
    named: Collection[Path] = (),
) -> list[Job]:
    """The largest files come first, so that no core is left with one at the end."""
    files = settings.files()
    recipe = {"version": __version__, "channel": channel, "rate": rate, "format": pcm_format}
    recipe |= asdict(settings)
    recipe |= {name: digest_of(Path(file)) for name, file in files.items()}
    recipe = json.loads(json.dumps(recipe))  # as it will read back
    # A cluster's workers have working directories of their own.
    absolute: dict[str, Any] = {name: os.path.abspath(file) for name, file in files.items()}
    settings = replace(settings, **absolute)
    folders = assign_folders(paths, out, named) if out else dict.fromkeys(paths, Path())
    jobs = [
        Job(
            path,
            folder,
            settings,
            channel,
            recipe,
            report,
            redo,
            rate,
            pcm_format,
            labels,
            bool(out),
        )
        for path, folder in folders.items()
    ]
    return sorted(jobs, key=lambda job: os.path.isfile(job.path) and -os.path.getsize(job.path))

"""From recordings and choices to jobs."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .. import __version__
from ..parameters.settings import Settings
from .folders import assign_folders
from .job import Job
from .origin import digest_of


def plan_jobs(
    paths: Sequence[Path],
    out: Path,
    settings: Settings,
    channel: str | None,
    report: bool,
    redo: bool,
) -> list[Job]:
    """The largest files come first, so that no core is left with one at the end."""
    files = _files_in(settings)
    recipe = {"version": __version__, "channel": channel, **asdict(settings)}
    recipe |= {name: digest_of(Path(file)) for name, file in files.items()}
    recipe = json.loads(json.dumps(recipe))  # as it will read back
    # A cluster's workers have working directories of their own.
    absolute: dict[str, Any] = {name: os.path.abspath(file) for name, file in files.items()}
    settings = replace(settings, **absolute)
    jobs = [
        Job(path, folder, settings, channel, recipe, report, redo)
        for path, folder in assign_folders(paths, out).items()
    ]
    return sorted(jobs, key=lambda job: os.path.isfile(job.path) and -os.path.getsize(job.path))


def _files_in(settings: Settings) -> dict[str, str]:
    """The settings that name a file, such as a model, whose content then decides the result."""
    return {
        name: value
        for name, value in asdict(settings).items()
        if name not in ("method", "beats") and isinstance(value, str) and os.path.isfile(value)
    }

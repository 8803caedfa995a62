"""`cardiosep analyze`: recordings to result folders."""

import argparse
import os
import sys
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.constants import HIGHEST_RATE, LOWEST_RATE, NOTICE
from ..common.text import printable
from . import UsageError
from .arguments import add_reading, within
from .options import add_settings, settings_from

if TYPE_CHECKING:
    from ..batch.job import Job
    from ..batch.outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        type=_path,
        metavar="FILE_OR_FOLDER",
        help="audio, WFDB, MATLAB, EDF, NumPy or text files, or folders to search for them",
    )
    parser.add_argument(
        "--out",
        type=_path,
        metavar="DIR",
        help="results go to DIR/<stem>/ (default: only print the rates)",
    )
    parser.add_argument(
        "--report", action="store_true", help="also write report.html: players and charts"
    )
    parser.add_argument(
        "--labels",
        type=_label_formats,
        default=(),
        metavar="A,B",
        help="also write S1 and S2 for other tools: audacity (labels.txt), circor (states.tsv)",
    )
    add_reading(parser)
    parser.add_argument(
        "--rate",
        type=within(float, LOWEST_RATE, HIGHEST_RATE),
        metavar="HZ",
        help="the sample rate of files that state none; it overrules one inferred from times",
    )
    parser.add_argument(
        "--redo", action="store_true", help="analyse again even where the result is up to date"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=_count, metavar="N", help="recordings at a time (default: one a core)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT"
    )
    add_settings(parser)


def run(args: argparse.Namespace) -> int:
    from ..batch.index import all_outcomes, has_overview, write_index
    from ..batch.inputs import find_recordings
    from ..batch.plan import plan_jobs
    from ..batch.table import table
    from ..recordings import open_recording

    settings = settings_from(args)
    if args.out:
        _make_folder(args.out)
    elif needy := [name for name in ("report", "labels", "scheduler") if getattr(args, name)]:
        raise UsageError(f"--{needy[0]} needs --out DIR, for its files")
    paths, barren = find_recordings(
        args.inputs,
        args.channel is not None,
        lambda path: open_recording(path, args.channel, args.rate, args.format),
    )
    jobs = plan_jobs(
        paths,
        args.out,
        settings,
        args.channel,
        args.report,
        args.redo,
        args.rate,
        args.format,
        args.labels,
        set(args.inputs),
    )
    for outcome in barren:
        print(*_complaints(outcome), file=sys.stderr)

    done: dict[Path, Outcome] = {}
    try:
        with closing(_start(jobs, args)) as outcomes:
            _follow(outcomes, len(jobs), done)
    except KeyboardInterrupt:
        print(
            f"cardiosep: stopped after {len(done)} of {len(jobs)}."
            + " The same command resumes." * bool(args.out),
            file=sys.stderr,
        )
        raise
    finally:
        failures = barren + [outcome for outcome in done.values() if outcome.error]
        index = args.out and write_index(args.out, failures)

    print(table([done[path] for path in paths] + barren))
    if not args.out:
        print(f"Nothing was written: --out DIR keeps the sounds and the beats.\n{NOTICE}")
        return 1 if failures else 0
    resumed = sum(outcome.resumed for outcome in done.values())
    analysed = len(done) + len(barren) - len(failures) - resumed
    counts = f"{analysed} analysed, {resumed} up to date, {len(failures)} failed"
    print(f"{counts}. Index: {printable(index)}")
    if args.report or has_overview(args.out):  # one from an earlier run would be stale
        from ..batch.overview import write_overview

        page = write_overview(args.out, all_outcomes(args.out, failures))
        if args.report:
            print(f"Reports: {printable(page)}")
    return 1 if failures else 0


def _start(jobs: "list[Job]", args: argparse.Namespace) -> "Generator[Outcome, None, None]":
    if args.scheduler is None:
        from ..batch.processes import run_in_processes

        return run_in_processes(jobs, args.jobs or len(os.sched_getaffinity(0)))
    from ..batch.cluster import run_on_cluster

    return run_on_cluster(jobs, args.scheduler)


def _follow(
    outcomes: "Generator[Outcome, None, None]", total: int, done: "dict[Path, Outcome]"
) -> None:
    """Collect outcomes in `done`, with a progress bar on a terminal."""
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread in a process that forks
    with tqdm(total=total, unit="file", leave=False, disable=None, miniters=1) as bar:
        for outcome in outcomes:
            done[outcome.path] = outcome
            for line in _complaints(outcome):
                bar.write(line, file=sys.stderr)
            bar.update()


def _complaints(outcome: "Outcome") -> list[str]:
    warnings = [f"warning: {text}" for text in outcome.summary.get("warnings", [])]
    texts = [outcome.error] if outcome.error else warnings
    return [printable(f"cardiosep: {outcome.path}: {text}") for text in texts]


def _make_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise UsageError(f"--out must be a folder, and {printable(out)} is a file")
    out.mkdir(parents=True, exist_ok=True)
    if not os.access(out, os.W_OK):
        raise PermissionError(f"cannot write into {printable(out)}")


def _path(text: str) -> Path:
    if not text:  # an unset shell variable would mean the working directory
        raise argparse.ArgumentTypeError("the name is empty")
    return Path(text)


def _label_formats(text: str) -> tuple[str, ...]:
    from ..results.labels import FORMATS

    names = tuple(name.strip() for name in text.split(","))
    if not set(names) <= set(FORMATS):
        raise argparse.ArgumentTypeError(f"must be among {', '.join(FORMATS)}, not {text!r}")
    return names


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1, not {text!r}")
    return int(text)

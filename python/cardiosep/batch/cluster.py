"""Run jobs on a Dask cluster whose workers see the same files as this machine."""

import sys
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace

from .job import Job, run_job
from .origin import read_summary
from .outcome import Outcome


class ClusterError(OSError):
    """The cluster cannot be used at all."""


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Outcome, None, None]:
    """Yield outcomes as they come. Dask gives a lost worker's jobs to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise ClusterError(
            "--scheduler needs Dask (sudo apt install python3-distributed)"
        ) from error
    try:
        client = Client(address)
    except (OSError, ValueError) as error:
        raise ClusterError(f"cannot reach the scheduler at {address}: {error}") from error
    with client:
        if not client.scheduler_info()["workers"]:
            print("cardiosep: waiting for the cluster to get a worker", file=sys.stderr)
        # Workers have working directories of their own.
        sent = [replace(j, path=j.path.absolute(), folder=j.folder.absolute()) for j in jobs]
        pending = dict(zip(client.map(run_job, sent, pure=False), jobs, strict=True))
        for future in as_completed(list(pending)):
            job = pending.pop(future)
            try:
                outcome = replace(future.result(), path=job.path)
            except CancelledError:
                outcome = Outcome(job.path, error="the connection to the scheduler was lost")
            except Exception as error:  # such as a worker that lacks this package
                outcome = Outcome(job.path, error=f"the cluster failed on it: {error!r}")
            if not outcome.error and not read_summary(job.folder):
                outcome = Outcome(job.path, error="the workers do not share the output folder")
            yield outcome

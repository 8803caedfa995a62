"""Run jobs in worker processes on this machine.

The standard pools give up, or hang, when a worker dies. Here that fails one recording only.
"""

import ctypes
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from .job import Job, run_job
from .outcome import Outcome

PR_SET_PDEATHSIG = 1
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8
KEPT_BYTES = 32 << 20


class _Worker:
    def __init__(self, core: int | None) -> None:
        self.core = core
        # Forking spares each worker the imports, and is safe: the parent has no other thread.
        context = multiprocessing.get_context("fork")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, core))
        self.process.start()
        far_end.close()

    def begin(self, job: Job) -> None:
        self.job = job
        with suppress(OSError):  # a dead worker shows in `outcome`
            self.pipe.send(job)

    def outcome(self) -> Outcome:
        try:
            outcome: Outcome = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            status = self.process.exitcode or 0
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            return Outcome(self.job.path, error=f"the process analysing it died ({cause})")
        return outcome

    def end(self) -> None:
        # Closing the pipe would not do: workers forked later hold it open too.
        self.process.kill()
        self.process.join()
        self.pipe.close()


def run_in_processes(jobs: Sequence[Job], processes: int) -> Generator[Outcome, None, None]:
    """Yield outcomes as they come. Closing the generator stops the work at once."""
    waiting = deque(jobs)
    workers: list[_Worker] = []
    # When every core has a worker, workers only lose by moving between them.
    cores = os.sched_getaffinity(0)
    own_cores = cores if len(jobs) > processes == len(cores) else set()
    try:
        while waiting or workers:
            while waiting and len(workers) < processes:
                free = own_cores - {worker.core for worker in workers}
                workers.append(_Worker(min(free, default=None)))
                workers[-1].begin(waiting.popleft())
            ready = wait([worker.pipe for worker in workers])
            for worker in [worker for worker in workers if worker.pipe in ready]:
                outcome = worker.outcome()
                if waiting and worker.process.is_alive():
                    worker.begin(waiting.popleft())
                else:
                    worker.end()
                    workers.remove(worker)
                yield outcome
    finally:
        for worker in workers:
            worker.end()


def _reuse_memory() -> None:
    """By default glibc returns each recording's memory, and the next must fault it in again."""
    with suppress(AttributeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(M_TRIM_THRESHOLD, 2 * KEPT_BYTES)
        mallopt(M_MMAP_THRESHOLD, KEPT_BYTES)
        mallopt(M_ARENA_MAX, 1)


def _serve(pipe: Connection, core: int | None) -> None:
    if core is not None:
        with suppress(OSError):
            os.sched_setaffinity(0, {core})
    _reuse_memory()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    # An orphan would go on writing into a folder that a resumed batch is redoing.
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    with suppress(EOFError, BrokenPipeError):
        while True:
            pipe.send(run_job(pipe.recv()))

"""Running out of memory, which libraries report in many ways, and OpenBLAS by hanging."""

import mmap
import resource
from functools import cache

SIGNS = (
    "failed to map segment",
    "cannot allocate memory",
    "can't start new thread",
    "bad_alloc",
    "resource temporarily unavailable",
    "thread_resource_error",
)
BLAS_BUFFER = 136 << 20


def _limit() -> int | None:
    soft, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if soft == resource.RLIM_INFINITY else soft


def out_of_memory(error: BaseException | None) -> str | None:
    """One line that says so, if that is what the error, or the one behind it, means."""
    limit = _limit()
    while error is not None:
        is_lack = isinstance(error, MemoryError) or any(
            sign in str(error).lower() for sign in SIGNS
        )
        if is_lack or (limit and isinstance(error, SystemError)):
            return "out of memory" + (f" (ulimit -v allows {limit >> 20} MB)" if limit else "")
        error = error.__cause__ or error.__context__
    return None


@cache
def reserve_for_blas() -> None:
    """Has OpenBLAS take its buffer now, or raises MemoryError. It would ask for it for ever."""
    if _limit() is None:
        return
    import numpy as np

    square = np.ones((256, 256), np.float32)
    try:
        mmap.mmap(-1, BLAS_BUFFER).close()
    except OSError:
        raise MemoryError from None
    square @ square

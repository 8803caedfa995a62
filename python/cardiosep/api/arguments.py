"""What users hand to `analyze`, and what they may have meant by it."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np


class SeveralFilesError(TypeError, ValueError):
    """Also a ValueError, as is any other list that holds no numbers."""


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def is_file_object(value: Any) -> bool:
    return callable(getattr(value, "read", None))


def check_order(samples: Any, sample_rate: Any) -> None:
    if is_file_object(samples):
        if hasattr(samples, "samplerate"):
            raise TypeError("this file is being decoded already: give its name")
        return
    if hasattr(samples, "mixture"):
        raise TypeError("this is a whole simulation: give it as analyze(patient.mixture, 8000)")
    if _is_one_number(samples) and sample_rate is not None and not _is_one_number(sample_rate):
        raise TypeError("the arguments are swapped: it is analyze(samples, sample_rate)")
    if isinstance(samples, tuple) and len(samples) == 2 and sum(map(_is_one_number, samples)) == 1:
        raise TypeError(
            "this is a pair of samples and their rate: give them as analyze(samples, sample_rate)"
        )
    if isinstance(samples, list | tuple | set | Iterator) and any(map(is_path, _first_of(samples))):
        raise SeveralFilesError(
            "analyze takes one channel of real numbers or one file, not a list of files: "
            "[analyze(path) for path in paths]"
        )
    if isinstance(samples, dict):
        names = [name for name in samples if not str(name).startswith("__")]
        raise TypeError(f"this is a dictionary: give one of its arrays {names}, or the file's name")
    if isinstance(samples, bytes | bytearray):
        raise TypeError("these are bytes: give a file's content as io.BytesIO(data)")


def as_rate(value: Any) -> float | None:
    """MATLAB files give even one number as a matrix."""
    if value is None:
        return None
    if not _is_one_number(value):
        found = f"{np.size(value)} numbers" if np.size(value) > 1 else repr(value)
        raise TypeError(f"sample_rate must be one number, in Hz, not {found}")
    return np.asarray(value).item()


def as_samples(value: Any, channel: int | str | None) -> np.ndarray:
    samples = np.asarray(value)
    if samples.dtype.kind not in "fiu" or samples.ndim == 0:
        found = (
            f"{type(value).__name__} of {samples.dtype}" if samples.ndim else type(value).__name__
        )
        raise ValueError(f"samples must be a file, or one channel of real numbers, not {found}")
    if samples.ndim == 2 and 1 in samples.shape:
        samples = samples.ravel()
    if samples.ndim != 1 or channel is not None:
        first = (
            "samples[0]"
            if samples.ndim > 1 and len(samples) < samples.shape[1]
            else "samples[:, 0]"
        )
        raise ValueError(
            f"samples must be one channel of real numbers, not {samples.dtype} of shape "
            f"{samples.shape}; choose a channel with {first}"
            if samples.ndim != 1
            else "channel is for files: an array is one channel already"
        )
    return samples


@contextmanager
def copied(file: Any) -> Iterator[Path]:
    """An open file from its start, on disk: a recording is read more than once."""
    name = getattr(file, "name", "")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "recording" + (Path(name).suffix if is_path(name) else ""))
        file = getattr(file, "buffer", file)  # a recording that was opened as text by mistake
        with suppress(AttributeError, OSError):  # a pipe is read from where it is
            file.seek(0)
        is_text = isinstance(file.read(0), str)
        with path.open("w", encoding="utf-8", newline="") if is_text else path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        yield path


def _is_one_number(value: Any) -> bool:
    if isinstance(value, list | tuple) and len(value) != 1:
        return False
    return np.size(value) == 1 and np.asarray(value).dtype.kind in "fiu"


def _first_of(values: Any) -> list[Any]:
    return [next(iter(values), None)]

"""Learned arrays on disk: a NumPy .npz archive that names its kind, version and credit."""

import io
from pathlib import Path

import numpy as np

from ..common.whole_files import write_whole

FORMAT_VERSION = 1
DATA_FOLDER = Path(__file__).parent.parent / "data"


def save(path: Path, kind: str, credit: str, arrays: dict[str, np.ndarray]) -> None:
    header = {"kind": kind, "format_version": FORMAT_VERSION, "credit": credit}
    archive = io.BytesIO()
    np.savez_compressed(archive, **header, **arrays)  # type: ignore[arg-type]
    write_whole(path, archive.getvalue())


def load(path: Path, kind: str, names: tuple[str, ...]) -> list[np.ndarray]:
    """The named arrays, all finite numbers. Raises ValueError for any other file."""
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            content = dict(archive)
    except OSError as error:
        raise ValueError(f"cannot read the {kind} {path}: {error.strerror or error}") from error
    except Exception as error:  # zipfile, zlib and NumPy each have their own, and many
        raise ValueError(f"{path} is not a {kind}, or is damaged") from error
    if str(content.get("kind")) != kind:
        raise ValueError(f"{path} is not a {kind}")
    version = str(content.get("format_version"))
    if version != str(FORMAT_VERSION):
        raise ValueError(
            f"{path} has format version {version}; this release reads {FORMAT_VERSION}"
        )
    for name in names:
        array = content.get(name)
        if not (
            isinstance(array, np.ndarray) and array.dtype.kind in "fiu" and np.isfinite(array).all()
        ):
            raise ValueError(f"{path} is damaged: '{name}' is missing or not all finite numbers")
    return [content[name] for name in names]

"""The result of one analysis, in memory."""

import filecmp
import os
import tempfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..results import csv_files
from ..results.folder import result_files_in, summary_bytes
from ..results.growing_files import GrowingWav
from .results import Beat, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Analysis", "Beat"]


@dataclass(frozen=True, repr=False)
class Analysis(Results):
    """The results of one analysis, which can save, plot and show themselves."""

    def save(
        self, folder: str | os.PathLike[str], overwrite: bool = False, report: bool = False
    ) -> Path:
        """Write the result files there, and with `report` also report.html.

        Another result in the folder is kept unless `overwrite`.
        """
        if report and not len(self.heart):
            raise ValueError("there is no audio, so there can be no report")
        folder = Path(os.path.expanduser(folder))
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".saving-", dir=folder) as scratch:
            self._write(Path(scratch))
            earlier = result_files_in(folder)
            for path in earlier:
                new = Path(scratch, path.name)
                if new.exists() and filecmp.cmp(new, path, shallow=False):
                    continue
                if not overwrite:
                    raise FileExistsError(
                        f"{folder} holds another result ({path.name}): choose another folder, or "
                        "give overwrite=True"
                    )
                (folder / "report.html").unlink(missing_ok=True)  # it is of the other result
            for path in earlier:
                path.unlink()
            for path in reversed(result_files_in(Path(scratch))):  # the summary last
                path.replace(folder / path.name)
        if report:
            from ..report import write_report

            write_report(folder, folder.resolve().name)
        return folder

    def plot(
        self,
        start_s: float = 0,
        end_s: float | None = None,
        *,
        input: bool = False,
        spectrogram: bool = False,
    ) -> "Figure":
        """A Matplotlib figure of the sounds, with S1 and S2 marked, and of the rates.

        `input` adds the recording itself, and `spectrogram` its spectrogram.
        """
        from .figure import plot

        return plot(self, start_s, end_s, input, spectrogram)

    def _repr_html_(self) -> str:
        from .display import as_html

        return as_html(self)

    def _write(self, folder: Path) -> None:
        for name, samples in self.parts.items():
            wav = GrowingWav(folder / f"{name}.wav", round(self.sample_rate), np.dtype(np.float32))
            with closing(wav):
                wav.write(samples / np.float32(self.full_scale))
        for name in {*csv_files.ALWAYS, *self.tables} & {*csv_files.HEADERS}:
            text = csv_files.HEADERS[name] + csv_files.lines(name, self.rows_of(name))
            (folder / name).write_text(text, encoding="utf-8")
        (folder / "summary.json").write_bytes(summary_bytes(self.summary))

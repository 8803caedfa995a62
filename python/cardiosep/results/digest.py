"""From result messages to the rows of the CSV files and to summary.json."""

from collections.abc import Sequence
from typing import Any

from ..engine.settings import Settings
from ..native import kernels
from .csv_files import Row

FORMAT_VERSION = kernels.digest.format_version


class Digest(kernels.digest):
    """The engine's own code does the work, so every host gets the same rows and figures."""

    def take(self, event: dict[str, Any]) -> list[tuple[str, Row]]:
        """Returns the rows that the message completes, each with its file."""
        return self.rows_of([event]).cells()

    def take_rest(self) -> list[tuple[str, Row]]:
        """The rows for which some kind never came."""
        return self.last_rows().cells()

    def summary(
        self, settings: Settings | None, duration_s: float, warnings: Sequence[str]
    ) -> dict[str, Any]:
        whole = self.summarise(
            settings and settings.method, settings and settings.beats, duration_s
        )
        whole["warnings"][:0] = warnings
        return whole

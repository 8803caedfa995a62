"""CSV, TSV and the logs of a serial port."""

from .table import read_text

__all__ = ["read_text"]

"""CSV, TSV, the exports of laboratory programs and the logs of a serial port."""

from .dialects import read_text

__all__ = ["read_text"]

"""From the blocks' messages and audio to a result folder."""

from .folder import ResultFolder

__all__ = ["ResultFolder"]

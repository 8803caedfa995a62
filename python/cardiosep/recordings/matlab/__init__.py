"""MATLAB's and Octave's files of variables."""

from .variables import is_matlab, read_matlab

__all__ = ["is_matlab", "read_matlab"]

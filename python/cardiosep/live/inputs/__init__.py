"""Where live audio comes from: the network, a serial port or a sound card."""

from .piece import Input, Piece, Stats

__all__ = ["Input", "Piece", "Stats"]

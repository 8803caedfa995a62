"""Where live audio comes from: the network, a serial port or a sound card."""

from .piece import Break, Input, Piece, Stats

__all__ = ["Break", "Input", "Piece", "Stats"]

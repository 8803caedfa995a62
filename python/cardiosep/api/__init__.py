"""The calls for scripts and notebooks: arrays or a file in, every result in memory out."""

from .analysis import Analysis, Beat
from .analyzing import analyze
from .simulation import Simulation, simulate

__all__ = ["Analysis", "Beat", "Simulation", "analyze", "simulate"]

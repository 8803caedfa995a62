"""The whole analysis of one stream. Files, arrays, the analyzer and the network all use it."""

from .stream import Engine, Event, Output, Recorder, analyze_chunks

__all__ = ["Engine", "Event", "Output", "Recorder", "analyze_chunks"]

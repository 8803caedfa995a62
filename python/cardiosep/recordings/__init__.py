"""Read users' recordings, whatever their format, as a stream of mono float32."""

from .recording import Recording, open_recording
from .source import RecordingError

__all__ = ["Recording", "RecordingError", "open_recording"]

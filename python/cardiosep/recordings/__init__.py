"""Read users' recordings, whatever their format, as a stream of mono float32."""

from .recording import Recording, check_header, open_recording
from .source import RecordingError

__all__ = ["Recording", "RecordingError", "check_header", "open_recording"]

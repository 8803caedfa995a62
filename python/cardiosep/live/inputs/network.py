"""One sender's audio from the network."""

from typing import Any, NamedTuple

from ...native import kernels
from .piece import Piece

BARE_FORMATS = ("s16le", "s32le", "f32le")


class Stream(NamedTuple):
    """The parameters of udp_multicast_source that a reception has, in the order it takes them."""

    group: str
    port: int
    interface: str = ""
    format: str = "rtp"
    channels: int = 1
    sample_rate: float = 0
    sender: str = ""
    reorder_s: float = 0.5
    s32_gain: float = 1
    duration_s: float = 0
    payload_type: int | None = None

    def receiver_settings(self) -> Any:
        return kernels.receiver_settings(*self[3:])

    def open(self, everyone: bool) -> Any:
        """Raises ValueError for a wrong setting, and OSError for a network that cannot be used."""
        try:
            return kernels.reception(*self[:3], self.receiver_settings(), everyone)
        except RuntimeError as error:
            raise OSError(str(error)) from None


class NetworkInput:
    ended = None

    def __init__(self, stream: Stream) -> None:
        self._reception = stream.open(everyone=False)
        self.name = f"{stream.group}:{self._reception.port()}"
        self.counts_loss = stream.format not in BARE_FORMATS

    def take(self, most: int) -> Piece:
        return Piece(*self._reception.take(0, most))

    def finish(self) -> None:
        self._reception.finish()

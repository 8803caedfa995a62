"""Audio as the stethoscope's RTP packets."""

import secrets
import struct
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

PACKET_S = 0.02
MOST_SAMPLES = 720  # still one Ethernet frame
_VERSION_2 = 0x80
_PAYLOAD_TYPE = 96
_HEADER = struct.Struct("!BBHII")

# A datagram, and when it leaves, in seconds from the start.
Timed = tuple[float, bytes]


def to_pcm(samples: NDArray[np.floating]) -> NDArray[np.int16]:
    """Full scale is ±1; a 16-bit recording comes back unchanged."""
    return np.clip(np.rint(samples * 32768), -32768, 32767).astype(np.int16)


def as_device_audio(
    samples: NDArray[np.floating], sample_rate: int, device_rate: int
) -> NDArray[np.int16]:
    """A recording at the device's rate, turned down only if it would clip."""
    if sample_rate != device_rate:
        from scipy.signal import resample_poly  # slow to load

        samples = resample_poly(samples, device_rate, sample_rate)
    return to_pcm(samples / max(1.0, float(np.abs(samples).max())))


def packetise(chunks: Iterable[NDArray[np.int16]], sample_rate: int) -> Iterator[Timed]:
    """One session's packets, each due when a microphone would have given its last sample."""
    ssrc, first_timestamp, first_sequence = (secrets.randbits(32) for _ in range(3))
    position, size = 0, min(round(PACKET_S * sample_rate), MOST_SAMPLES)
    for index, block in enumerate(_blocks(chunks, size)):
        sequence, timestamp = (first_sequence + index) % 2**16, (first_timestamp + position) % 2**32
        header = _HEADER.pack(_VERSION_2, _PAYLOAD_TYPE, sequence, timestamp, ssrc)
        position += len(block)
        yield position / sample_rate, header + block.astype(">i2").tobytes()


def _blocks(chunks: Iterable[NDArray[np.int16]], size: int) -> Iterator[NDArray[np.int16]]:
    waiting: np.ndarray = np.empty(0, np.int16)
    for chunk in chunks:
        waiting = np.concatenate([waiting, chunk])
        whole = len(waiting) // size * size
        yield from waiting[:whole].reshape(-1, size)
        waiting = waiting[whole:]
    if len(waiting):
        yield waiting

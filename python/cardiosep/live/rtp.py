"""Audio as the stethoscope's RTP packets."""

import secrets
import struct
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

PACKET_S = 0.02
MOST_SAMPLES = 720  # still one Ethernet frame
SLOTS = 10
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


def packetise(
    chunks: Iterable[NDArray[np.int16]], sample_rate: int, copies: int = 1
) -> Iterator[Timed]:
    """Each copy's packets, due when a microphone would have given their last sample."""
    size = min(sample_rate // round(1 / PACKET_S), MOST_SAMPLES)
    sources: set[int] = set()
    while len(sources) < copies:
        sources.add(secrets.randbits(32))
    starts = [_start(ssrc, size, sample_rate) for ssrc in sources]
    # Real stethoscopes are not in step, and a socket's buffer could not take them all at once.
    slots = min(copies, SLOTS)
    delays = [copy * slots // copies * size / sample_rate / slots for copy in range(copies)]
    pack, position = _HEADER.pack, 0
    for index, block in enumerate(_blocks(chunks, size)):
        payload, due_s = block.astype(">i2").tobytes(), (position + len(block)) / sample_rate
        for (ssrc, sequence, timestamp), delay_s in zip(starts, delays, strict=True):
            header = pack(
                _VERSION_2,
                _PAYLOAD_TYPE,
                (sequence + index) & 0xFFFF,
                (timestamp + position) & 0xFFFFFFFF,
                ssrc,
            )
            yield due_s + delay_s, header + payload
        position += len(block)


def _start(ssrc: int, size: int, sample_rate: int) -> tuple[int, int, int]:
    """The first timestamp tells our receiver the rate at any speed: see lib/net/sample_rates.h."""
    sequence = secrets.randbits(16)
    return (
        ssrc,
        sequence,
        secrets.randbits(16) << 16 | (ssrc + sample_rate + sequence * size) & 0xFFFF,
    )


def _blocks(chunks: Iterable[NDArray[np.int16]], size: int) -> Iterator[NDArray[np.int16]]:
    waiting: np.ndarray = np.empty(0, np.int16)
    for chunk in chunks:
        waiting = np.concatenate([waiting, chunk])
        whole = len(waiting) // size * size
        yield from waiting[:whole].reshape(-1, size)
        waiting = waiting[whole:]
    if len(waiting):
        yield waiting

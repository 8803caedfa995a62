"""Test audio and RTP packets, written apart from the product's own packetiser."""

import struct

import numpy as np

RATE = 8000
SIZE = 160
COUNTERS = ("received", "lost", "late", "duplicate", "invalid", "foreign", "restarts")


def noise(seconds, seed=0):
    """Samples that are never zero, so that filled silence shows."""
    samples = np.random.default_rng(seed).integers(-32768, 32768, round(seconds * RATE))
    return np.where(samples == 0, 1, samples).astype(np.int16)


def rtp(samples, sequence, timestamp, ssrc=7, payload_type=96):
    header = struct.pack("!BBHII", 0x80, payload_type, sequence % 2**16, timestamp % 2**32, ssrc)
    return header + np.asarray(samples).astype(">i2").tobytes()


def rtp_stream(samples, sequence=100, timestamp=5000, ssrc=7, size=SIZE):
    return [
        rtp(samples[start : start + size], sequence + index, timestamp + start, ssrc)
        for index, start in enumerate(range(0, len(samples), size))
    ]


def cname(ssrc, name):
    """RTCP as another program might send it: a sender report, then a tool's name and the CNAME."""
    items = b"\x06\x04tool" + bytes([1, len(name.encode())]) + name.encode()
    items += bytes(4 - len(items) % 4)
    report = struct.pack("!BBHI20x", 0x80, 200, 6, ssrc)
    return report + struct.pack("!BBHI", 0x81, 202, 1 + len(items) // 4, ssrc) + items


def without(samples, packets):
    """`samples` with the packets of those numbers silenced."""
    kept = samples.copy()
    for index in packets:
        kept[index * SIZE : (index + 1) * SIZE] = 0
    return kept


def counts(**nonzero):
    return dict.fromkeys(COUNTERS, 0) | nonzero

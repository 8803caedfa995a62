"""The delay from a packet to its separated audio, and to the reading that it completes."""

import argparse
import threading
import time
from contextlib import closing
from typing import Any

import numpy as np
from gnuradio import cardiosep
from gnuradio.cardiosep.flowgraphs.pipeline import Pipeline
from gnuradio.cardiosep.live.rtp import PACKET_S, packetise
from gnuradio.cardiosep.live.transmit import Transmitter

from .live_support import GROUP, PORT, RATE, enter_private_network, patient
from .tables import print_header, print_row

# A stream's first half second waits for reordered packets, and its end is flushed early.
MARGIN_S = 2


class Stopwatch:
    """When the heart sound reached each stream time, and when each reading came."""

    def __init__(self) -> None:
        self.heart = [(0.0, 0.0)]
        self.readings: list[tuple[float, float]] = []

    def audio(self, name: str, samples: np.ndarray) -> None:
        if name == "heart":
            self.heart.append((self.heart[-1][0] + len(samples) / RATE, time.monotonic()))

    def event(self, event: dict[str, Any]) -> None:
        if event["kind"] == "heart_rate" and not event["final"]:
            self.readings.append((event["time_s"], time.monotonic()))


def measure(seconds: int, method: str) -> dict[str, np.ndarray]:
    source, converter = cardiosep.udp_multicast_source(GROUP, PORT), cardiosep.int16_converter()
    stopwatch = Stopwatch()
    pipeline = Pipeline(converter, RATE, cardiosep.Settings(method), stopwatch)
    pipeline.graph.connect(source, converter)
    packets = list(packetise([patient(seconds + 2 * MARGIN_S)], RATE))
    sent_s = []

    class Timing(Transmitter):
        def send(self, packet: bytes) -> None:
            sent_s.append(time.monotonic())
            super().send(packet)

    def play() -> None:
        try:
            with closing(Timing(GROUP, PORT)) as transmitter:
                transmitter.play(packets)
        finally:
            source.finish()

    threading.Thread(target=play, daemon=True).start()
    pipeline.run()

    def delays(marks: list[tuple[float, float]], step_s: float) -> np.ndarray:
        reached_s, when_s = np.array(marks).T
        ends_s = MARGIN_S + step_s * np.arange(round(seconds / step_s))
        last_packets = np.rint(ends_s / PACKET_S).astype(int) - 1
        return when_s[np.searchsorted(reached_s, ends_s - 1e-6)] - np.array(sent_s)[last_packets]

    return {
        "separated audio": delays(stopwatch.heart, PACKET_S),
        "reading": delays(stopwatch.readings, 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=120)
    parser.add_argument("--method", default="guided")
    args = parser.parse_args()
    enter_private_network()
    print_header("From a packet to its", "Count", "Median", "99th percentile")
    for name, delays_s in measure(args.seconds, args.method).items():
        median, worst = 1000 * np.percentile(delays_s, [50, 99])
        print_row(name, len(delays_s), f"{median:.0f} ms", f"{worst:.0f} ms")


if __name__ == "__main__":
    main()

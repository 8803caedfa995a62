"""The delay in `cardiosep listen` from a packet to its separated audio, and to its reading."""

import argparse
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from threading import Event, Thread

import numpy as np
from gnuradio.cardiosep.live.rtp import PACKET_S, packetise
from gnuradio.cardiosep.live.transmit import Transmitter
from gnuradio.cardiosep.results.growing_files import WAV_HEADER_BYTES

from .live_support import GROUP, PORT, RATE, Listener, enter_private_network, patient
from .tables import print_header, print_row

# The first readings wait until the sample rate is certain, and the end is flushed early.
MARGIN_S = 6
POLL_S = 0.002


def watch(sound: Path, marks: list[tuple[float, float]], ended: Event) -> None:
    """Notes how many seconds the file holds, and when."""
    while not ended.wait(POLL_S):
        with suppress(FileNotFoundError):
            marks.append(((sound.stat().st_size - WAV_HEADER_BYTES) / 4 / RATE, time.monotonic()))


def measure(seconds: int, method: str) -> dict[str, np.ndarray]:
    packets = list(packetise([patient(seconds + 2 * MARGIN_S)], RATE))
    sent_s: list[float] = []
    written: list[tuple[float, float]] = []
    ended = Event()

    class Timing(Transmitter):
        def send(self, packet: bytes) -> None:
            sent_s.append(time.monotonic())
            super().send(packet)

    with (
        tempfile.TemporaryDirectory() as folder,
        Listener("--out", folder, "--method", method) as listener,
        closing(Timing(GROUP, PORT)) as transmitter,
    ):
        Thread(target=watch, args=(Path(folder, "heart.wav"), written, ended), daemon=True).start()
        transmitter.play(packets)
        ended.set()
    printed = [
        (each["time_s"], each["seen_s"]) for each in listener.statuses if each["heart_rate_bpm"]
    ]

    def delays(marks: list[tuple[float, float]], step_s: float) -> np.ndarray:
        reached_s, when_s = np.array(marks).T
        ends_s = MARGIN_S + step_s * np.arange(round(seconds / step_s))
        last_packets = np.rint(ends_s / PACKET_S).astype(int) - 1
        return when_s[np.searchsorted(reached_s, ends_s - 1e-6)] - np.array(sent_s)[last_packets]

    return {"audio in heart.wav": delays(written, PACKET_S), "printed reading": delays(printed, 1)}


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

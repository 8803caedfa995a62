"""How many patients one `cardiosep listen --all` follows, with the sender on the same cores.

A number passes if every packet was used and every reading came, none of them more than 2 s after
the audio that it covers.
"""

import argparse
import gc
import os
import tempfile
import time
from contextlib import closing
from itertools import repeat
from pathlib import Path

import numpy as np
from gnuradio.cardiosep.live.naming import with_names
from gnuradio.cardiosep.live.rtp import PACKET_S, packetise
from gnuradio.cardiosep.live.transmit import Transmitter

from .live_support import GROUP, HEART_BPM, PORT, RATE, Listener, enter_private_network, patient

LATEST_S = 2
LOOP_S = 10


def stolen_s() -> float:
    """The processor time that a virtual machine's host has withheld since it started."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def keeps_up(count: int, seconds: int, flags: list[str]) -> bool:
    packets = packetise(repeat(patient(LOOP_S), seconds // LOOP_S), RATE, count)
    with Listener("--all", *flags) as listener, closing(Transmitter(GROUP, PORT)) as transmitter:
        empty_mb, used_s, sending_s = (
            listener.resident_mb(),
            listener.processor_s(),
            time.thread_time(),
        )
        start_s, withheld_s = time.monotonic(), stolen_s()
        transmitter.play(with_names(packets, "bed", count))
        sending_s, used_s = time.thread_time() - sending_s, listener.processor_s() - used_s
        memory_mb, withheld_s = listener.resident_mb(), stolen_s() - withheld_s
        time.sleep(LATEST_S)

    received = {status["id"]: status["packets"]["received"] for status in listener.statuses}
    dropped = round(count * seconds / PACKET_S) - sum(received.values())
    readings = [
        each
        for each in listener.statuses
        if each["state"] == "live" and each["reason"] != "measuring"
    ]
    seen_s = {(each["id"], each["time_s"]): each["seen_s"] for each in reversed(readings)}
    late_s = [
        seen_s.get((name, second), np.inf) - start_s - second
        for name in received
        for second in range(1, seconds)
    ]
    rates = np.array([each["heart_rate_bpm"] for each in readings if each["heart_rate_bpm"]])
    print(
        f"{len(received)} of {count} patients for {seconds} s: {dropped} packets dropped; readings "
        f"{np.median(late_s):.2f} s late, at most {max(late_s):.2f} s, "
        f"{np.mean(np.abs(rates / HEART_BPM - 1) < 0.05):.1%} right. "
        f"Each took {100 * used_s / count / seconds:.3f} % of a core and "
        f"{(memory_mb - empty_mb) / count:.2f} MB, beside {empty_mb:.0f} MB for the process. "
        f"The sender took {sending_s / seconds:.0%} of a core, and the host withheld "
        f"{withheld_s / seconds:.0%} of one.",
        flush=True,
    )
    return not dropped and max(late_s) <= LATEST_S


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[300])
    parser.add_argument("--seconds", type=int, default=300, help=f"a multiple of {LOOP_S}")
    parser.add_argument("--record", action="store_true", help="with --out and --web")
    args = parser.parse_args()
    enter_private_network()
    gc.disable()  # a collection over all the statuses would hold the sender up
    for count in args.counts:
        with tempfile.TemporaryDirectory() as out:
            passes = keeps_up(count, args.seconds, ["--out", out, "--web", "0"] * args.record)
        print("It kept up." if passes else "It did not keep up.")


if __name__ == "__main__":
    main()

"""How many `cardiosep listen` processes keep up with a stream each, in real time.

The sender runs on the same cores. A number passes if every listener got every packet and gave
every reading, none of them more than 2 s after the audio that it covers.
"""

import argparse
import heapq
import time
from contextlib import ExitStack, closing

from gnuradio.cardiosep.live.rtp import packetise
from gnuradio.cardiosep.live.transmit import Transmitter

from .live_support import GROUP, PORT, RATE, Listener, enter_private_network, patient

LATEST_S = 2


def keeps_up(count: int, seconds: int) -> bool:
    packets = list(packetise([patient(seconds + 1)], RATE))
    # Real devices are not in step, so their readings do not all fall due at once.
    offsets_s = [index / count for index in range(count)]
    with ExitStack() as stack:
        listeners = [stack.enter_context(Listener("--port", PORT + i)) for i in range(count)]
        outlets = [stack.enter_context(closing(Transmitter(GROUP, PORT + i))) for i in range(count)]
        schedule = heapq.merge(
            *(
                [(due_s + offset_s, index, packet) for due_s, packet in packets]
                for index, offset_s in enumerate(offsets_s)
            )
        )
        used_s = -sum(listener.processor_s() for listener in listeners)
        start_s = time.monotonic()
        for due_s, index, packet in schedule:
            if (wait_s := start_s + due_s - time.monotonic()) > 0:
                time.sleep(wait_s)
            outlets[index].send(packet)
        used_s += sum(listener.processor_s() for listener in listeners)
        memory_mb = listeners[0].resident_mb()
        time.sleep(LATEST_S + 1)

    latest_s, missing = 0.0, 0
    for listener, offset_s in zip(listeners, offsets_s, strict=True):
        missing += len(packets) - listener.statuses[-1]["packets"]["received"]
        readings = [
            status
            for status in listener.statuses
            if status["reason"] not in ("measuring", "signal lost")
        ]
        seen_s = {status["time_s"]: status["seen_s"] for status in reversed(readings)}
        for second in range(1, seconds + 1):
            latest_s = max(latest_s, seen_s.get(second, float("inf")) - start_s - offset_s - second)
    print(
        f"{count} streams: {missing} packets dropped, latest reading {latest_s:.2f} s, "
        f"{100 * used_s / count / (seconds + 1):.1f} % of a core and {memory_mb:.0f} MB each",
        flush=True,
    )
    return not missing and latest_s <= LATEST_S


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[50, 100, 150])
    parser.add_argument("--seconds", type=int, default=30)
    args = parser.parse_args()
    enter_private_network()
    most = 0
    for count in sorted(args.counts):
        try:
            if not keeps_up(count, args.seconds):
                break
        except ChildProcessError as error:
            print(f"{count} streams: {error}")
            break
        most = count
    print(f"The most that kept up: {most}")


if __name__ == "__main__":
    main()

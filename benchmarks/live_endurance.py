"""`cardiosep listen` when idle, when its sender goes and comes back, and for hours."""

import argparse
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import repeat

from gnuradio.cardiosep.live.faults import FaultyNetwork
from gnuradio.cardiosep.live.rtp import Timed, packetise
from gnuradio.cardiosep.live.transmit import Transmitter

from .live_support import GROUP, HEART_BPM, PORT, RATE, Listener, enter_private_network, patient

IDLE_S = 30
BEFORE_S, AFTER_S = 12, 10
SOAK_MINUTES, SOAK_SPEED = 180, 40


def play(packets: Iterable[Timed], speed: float = 1) -> None:
    with closing(Transmitter(GROUP, PORT)) as transmitter:
        transmitter.play(packets, speed)


def idle() -> None:
    with tempfile.TemporaryDirectory() as folder, Listener("--out", folder, "--web", 0) as listener:
        before_s = listener.processor_s()
        time.sleep(IDLE_S)
        print(f"Idle: {100 * (listener.processor_s() - before_s) / IDLE_S:.2f} % of a core")


def recovery() -> None:
    for name, gone_s, restarts in (("Restart after 3 s", 3, True), ("Gone for 30 s", 30, False)):
        audio = patient(BEFORE_S + gone_s + AFTER_S)
        packets = list(packetise([audio], RATE))
        returning = list(packetise([audio], RATE)) if restarts else packets
        with Listener() as listener:
            play(timed for timed in packets if timed[0] <= BEFORE_S)
            time.sleep(gone_s)
            back_s = time.monotonic()
            play(timed for timed in returning if timed[0] > BEFORE_S + gone_s)
        since = [status for status in listener.statuses if status["seen_s"] > back_s]
        live = [status["seen_s"] - back_s for status in since if status["state"] == "live"]
        rated = [(s["seen_s"] - back_s, s["heart_rate_bpm"]) for s in since if s["heart_rate_bpm"]]
        wrong = sum(abs(bpm / HEART_BPM - 1) > 0.05 for _, bpm in rated)
        live_s, rated_s = min(live, default=float("inf")), rated[0][0] if rated else float("inf")
        print(f"{name}: live after {live_s:.1f} s, a rate after {rated_s:.1f} s, {wrong} wrong")


def soak() -> None:
    network = FaultyNetwork(loss=0.05, duplication=0.01, jitter_s=0.1, burst_s=0.3, seed=0)
    packets = network.carry(packetise(repeat(patient(60), SOAK_MINUTES), RATE))
    with tempfile.TemporaryDirectory() as folder, Listener("--out", folder, "--web", 0) as listener:
        resident_mb = {}

        def noting_memory() -> Iterator[Timed]:
            for due_s, packet in packets:
                if (minute := int(due_s / 60)) % 30 == 0 and minute not in resident_mb:
                    resident_mb[minute] = listener.resident_mb()
                yield due_s, packet

        play(noting_memory(), SOAK_SPEED)
        time.sleep(3)
    print("Soak:", ", ".join(f"{mb:.1f} MB at {minute} min" for minute, mb in resident_mb.items()))
    print(f"  injected: lost {network.dropped}, duplicate {network.duplicated}")
    print(f"  counted: {listener.statuses[-1]['packets']}")


def main() -> None:
    trials = {trial.__name__: trial for trial in (idle, recovery, soak)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=trials)
    args = parser.parse_args()
    enter_private_network()
    for name in [args.only] if args.only else trials:
        trials[name]()


if __name__ == "__main__":
    main()

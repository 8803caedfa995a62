"""`cardiosep listen` over a clean network and over a bad one, on validation subjects."""

import argparse
import csv
import json
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.cardiosep.live.faults import FaultyNetwork
from gnuradio.cardiosep.live.rtp import packetise, to_pcm
from gnuradio.cardiosep.live.transmit import Transmitter

from training.corpus import Corpus

from .live_support import GROUP, PORT, RATE, Listener, enter_private_network
from .tables import print_header, print_row

WIFI: dict[str, Any] = {"loss": 0.05, "duplication": 0.01, "jitter_s": 0.1, "burst_s": 0.3}
FIRST_READING_S, WINDOW_S, TOLERANCE = 5, 10, 0.05


Readings = dict[int, float | None]


def over_network(audio: np.ndarray, network: FaultyNetwork, speed: float) -> tuple[Readings, bool]:
    """The readings, and whether the receiver's counters equal what the network did."""
    with tempfile.TemporaryDirectory() as folder:
        with Listener("--out", folder), closing(Transmitter(GROUP, PORT)) as transmitter:
            transmitter.play(network.carry(packetise([audio], RATE)), speed)
        stats = json.loads(Path(folder, "summary.json").read_bytes())["packets"]
        rows = csv.DictReader(Path(folder, "rates.csv").read_text().splitlines())
    readings = {int(row["time_s"]): float(row["heart_rate_bpm"] or 0) or None for row in rows}
    injected = {"lost": network.dropped, "duplicate": network.duplicated, "late": 0, "invalid": 0}
    injected["received"] = transmitter.sent - network.duplicated
    return readings, all(stats[name] == count for name, count in injected.items())


def judged(readings: Readings, beats: np.ndarray, duration_s: float) -> Counter[str]:
    verdicts: Counter[str] = Counter()
    for second in range(FIRST_READING_S, int(duration_s)):
        truth = 60 / np.diff(beats[(beats >= second - WINDOW_S) & (beats <= second)]).mean()
        bpm = readings.get(second)
        verdicts[
            "none" if bpm is None else "right" if abs(bpm / truth - 1) <= TOLERANCE else "wrong"
        ] += 1
    return verdicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True, metavar="DIR")
    parser.add_argument("--most", type=int, help="recordings of each kind")
    parser.add_argument("--speed", type=float, default=50, help="a multiple of real time")
    args = parser.parse_args()
    enter_private_network()

    corpus, exact = Corpus(args.corpus, validation=True), []
    print_header("Recordings", "Readings", "Clean: right", "wrong", "Faulty: right", "wrong")
    for kind in ("children", "adults"):
        rows = corpus.rows(kind)[: args.most]
        clean, faulty = Counter[str](), Counter[str]()
        for seed, row in enumerate(rows):
            samples = corpus.audio_at(row, RATE)
            audio = to_pcm(samples / max(1, np.abs(samples).max()))
            for tally, network in (
                (clean, FaultyNetwork()),
                (faulty, FaultyNetwork(**WIFI, seed=seed)),
            ):
                readings, counted_exactly = over_network(audio, network, args.speed)
                tally.update(judged(readings, corpus.times(row), len(audio) / RATE))
                exact.append(counted_exactly)
        shares = [
            f"{100 * tally[verdict] / tally.total():.1f} %"
            for tally in (clean, faulty)
            for verdict in ("right", "wrong")
        ]
        print_row(f"{len(rows)} of {kind}", clean.total(), *shares)
    print(f"The counters equalled the injected faults in {sum(exact)} of {len(exact)} streams.")


if __name__ == "__main__":
    main()

"""The delay from a packet to the sound card, and to a browser's audio output."""

import argparse
import os
import re
import runpy
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
from gnuradio.cardiosep.live.rtp import Timed, packetise, to_pcm
from gnuradio.cardiosep.live.speaker import CARD_RATE
from gnuradio.cardiosep.live.transmit import Transmitter

from .live_support import GROUP, PORT, RATE, Listener, enter_private_network
from .tables import print_header, print_row

APART_S, FIRST_S = 2, 3


def play_pips(seconds: int) -> np.ndarray:
    """Returns when the packet that starts each pip left, by the calendar's clock."""
    time_s = np.arange(seconds * RATE) / RATE
    is_pip = (time_s >= FIRST_S) & (time_s < seconds - 1) & ((time_s - FIRST_S) % APART_S < 0.06)
    audio, sent_s = to_pcm(0.3 * is_pip * np.sin(2 * np.pi * 200 * time_s)), []

    def noting() -> Iterator[Timed]:
        for timed in packetise([audio], RATE):
            yield timed
            sent_s.append(time.time())

    with closing(Transmitter(GROUP, PORT)) as transmitter:
        transmitter.play(noting())
    return np.array(sent_s)[np.flatnonzero(np.diff(is_pip.astype(int)) > 0) // 160 + 1]


def onsets(samples: np.ndarray, rate: int) -> np.ndarray:
    loud = np.flatnonzero(np.abs(samples) > 0.3 * np.abs(samples).max())
    return loud[np.diff(loud, prepend=-rate) >= rate]


def to_the_card(seconds: int) -> np.ndarray:
    """The card is a pipe that is emptied at its sample rate. It holds more than a real one."""
    with tempfile.TemporaryDirectory() as home:
        os.mkfifo(pipe := f"{home}/card")
        device = f'{{ type file slave.pcm null format raw file "{pipe}" }}'
        Path(home, ".asoundrc").write_text(
            f"pcm.card {{ type plug slave {{ format S16_LE pcm {device} }} }}"
        )
        pieces, played_s = [], []

        def be_the_card() -> None:
            with open(pipe, "rb") as card:
                due_s = 0.0
                while piece := card.read(2 * CARD_RATE // 100):
                    due_s = (due_s or time.time()) + 0.01
                    pieces.append(piece)
                    played_s.append(time.time())
                    time.sleep(max(due_s - time.time(), 0))

        threading.Thread(target=be_the_card, daemon=True).start()
        os.environ.update(HOME=home, GR_CONF_AUDIO_AUDIO_MODULE="alsa")
        with Listener("--play", "mixture", "--play-device", "card"):
            sent_s = play_pips(seconds)
    found = onsets(np.frombuffer(b"".join(pieces), "<i2") / 32768, CARD_RATE)
    return np.array(played_s)[found // (CARD_RATE // 100)] - sent_s


def to_the_browser(seconds: int) -> np.ndarray:
    tools = runpy.run_path(
        str(Path(__file__).parents[1] / "python/cardiosep/qa/support/browser.py")
    )
    with Listener("--web", 0) as listener, tools["chromium"](tools["PHONE"]) as browser:
        browser.get(re.findall(r"http://\S+", "".join(listener.messages))[0])
        browser.execute_script(tools["TAP_THE_SPEAKER"])
        time.sleep(1)
        browser.find_element("css selector", "[data-part=mixture]").click()
        sent_s = play_pips(seconds)
        heard, start_ms = browser.execute_script("return [heard, heard_ms]")
    return start_ms / 1000 + onsets(np.array(heard), RATE) / RATE - sent_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60)
    seconds = parser.parse_args().seconds
    enter_private_network()
    print_header("From a packet to", "Pips", "Median", "Longest")
    for name, measure in (
        ("the browser's output", to_the_browser),
        ("the sound card", to_the_card),
    ):
        delays_s = measure(seconds)
        print_row(name, len(delays_s), f"{np.median(delays_s):.2f} s", f"{delays_s.max():.2f} s")


if __name__ == "__main__":
    main()

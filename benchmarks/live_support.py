"""What the benchmarks of the live stream share."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import cardiosep
from gnuradio.cardiosep.live.rtp import to_pcm

GROUP, PORT, RATE = "239.255.42.1", 5004, 8000
HEART_BPM = 72
COMMAND = str(Path(sys.executable).with_name("cardiosep"))


def enter_private_network() -> None:
    """Starts this program again in a namespace, so that no packet leaves the machine."""
    if not os.environ.get("CARDIOSEP_IN_NAMESPACE"):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        wrapper = Path(__file__).resolve().parents[1] / "tools" / "in-namespace"
        os.execv(wrapper, [str(wrapper), sys.executable, *sys.orig_argv[1:]])


def patient(seconds: float) -> np.ndarray:
    return to_pcm(cardiosep.simulate(seconds, heart_bpm=HEART_BPM).mixture)


class Listener:
    """A `cardiosep listen --json` process. Each status gains "seen_s", on the monotonic clock."""

    def __init__(self, *arguments: Any) -> None:
        self.statuses: list[dict[str, Any]] = []
        self.messages: list[str] = []
        self._started = threading.Event()
        self.process = subprocess.Popen(
            [COMMAND, "listen", "--json", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def __enter__(self) -> "Listener":
        if not (self._started.wait(120) and self.process.poll() is None):
            self.__exit__()
            raise ChildProcessError("listen did not start: " + "".join(self.messages[-3:]))
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.send_signal(signal.SIGTERM)
        try:
            self.process.wait(60)
        finally:
            self.process.kill()
        self._reader.join()

    def processor_s(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_mb(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def _read(self) -> None:
        for line in self.process.stdout or ():
            if line.startswith("{"):
                self.statuses.append({**json.loads(line), "seen_s": time.monotonic()})
            else:
                self.messages.append(line)
                if line.startswith("Listening"):
                    self._started.set()
        self._started.set()

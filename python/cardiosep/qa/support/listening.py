"""`cardiosep listen` as a process, for tests."""

import http.client
import json
import re
import signal
import subprocess
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

from commands import COMMAND, wait_until
from gnuradio import cardiosep
from gnuradio.cardiosep.live.rtp import to_pcm
from gnuradio.cardiosep.live.transmit import Transmitter
from reception import free_port

HEART_BPM = 72


def patient(seconds, heart_bpm=HEART_BPM, **options):
    return to_pcm(cardiosep.simulate(seconds, heart_bpm=heart_bpm, **options).mixture)


class Listener:
    def __init__(self, folder, arguments, **options):
        self.address = ("127.0.0.1", free_port())
        self._output, self._errors = folder / "stdout.txt", folder / "stderr.txt"
        self.flags = ["--group", self.address[0], "--port", self.address[1]]
        with self._output.open("w") as output, self._errors.open("w") as errors:
            self.process = subprocess.Popen(
                [*COMMAND, "listen", *map(str, [*self.flags, *arguments])],
                **{"stdout": output, "stderr": errors, **options},
            )

    def send(self, packets):
        """At about ten times real time, which leaves the socket's buffer time to empty."""
        self.play(packets, 0.002)

    def play(self, packets, step_s):
        with closing(Transmitter(*self.address)) as transmitter:
            transmitter.play((index * step_s, packet) for index, packet in enumerate(packets))

    def output(self):
        return self._output.read_text()

    def errors(self):
        return self._errors.read_text()

    def statuses(self):
        return [json.loads(line) for line in self.output().split("\n")[:-1]]

    def wait_for_status(self, condition):
        return wait_until(lambda: next(filter(condition, self.statuses()), None))

    def page(self):
        return re.findall(r"http://\S+", self.errors())[-1]

    def get(self, path, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(self.page()).port, timeout=60)
        with closing(connection):
            connection.request("GET", path, headers=headers)
            answer = connection.getresponse()
            return answer.status, answer.read()

    def end(self, number=signal.SIGINT):
        self.process.send_signal(number)
        return self.process.wait(60)


@contextmanager
def listening(folder, *arguments, **options):
    """A listener on loopback that is ready for packets. Its output goes to files in `folder`."""
    listener = Listener(folder, arguments, **options)
    try:
        wait_until(lambda: "Listening" in listener.errors() or listener.process.poll() is not None)
        assert "Listening" in listener.errors(), listener.errors()
        yield listener
    finally:
        listener.process.kill()
        listener.process.wait()

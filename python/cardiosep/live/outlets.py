"""Standard output and error, written by threads of their own, so that no reader holds anyone up."""

import ctypes
import os
import select
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

MOST_BYTES = 16 << 20
USUAL_SIZE = os.terminal_size((80, 24))


class Outlet:
    """What is not read in time is dropped, oldest first, in the pieces that it was given in."""

    def __init__(self, descriptor: int) -> None:
        self.is_terminal = os.isatty(descriptor)
        self.error: OSError | None = None
        self.dropped = 0
        self._descriptor = descriptor
        self._waiting: deque[tuple[bytes, bool]] = deque()
        self._bytes, self._is_writing, self._wrote_s = 0, False, 0.0
        self._changed = threading.Condition()
        threading.Thread(target=self._work, name="outlet", daemon=True).start()

    def write(self, text: str, is_frame: bool = False) -> None:
        """A frame draws over the one before it, which therefore need not be written any more."""
        data = text.encode(getattr(sys.stdout, "encoding", "utf-8"), "backslashreplace")
        with self._changed:
            if self.error or not data:
                return
            if is_frame and self._waiting and self._waiting[-1][1]:
                self._bytes -= len(self._waiting.pop()[0])
            self._waiting.append((data, is_frame))
            self._bytes += len(data)
            while self._bytes > MOST_BYTES:
                self._bytes -= len(self._waiting.popleft()[0])
                self.dropped += 1
            self._changed.notify_all()

    def size(self) -> os.terminal_size:
        with suppress(OSError):
            if all(size := os.get_terminal_size(self._descriptor)):
                return size
        return USUAL_SIZE

    def drain(self, patience_s: Callable[[], float]) -> None:
        """Waits until all is written, or nothing has been read for that long."""
        self._wrote_s = time.monotonic()
        with self._changed:
            while (self._waiting or self._is_writing) and not self.error:
                if time.monotonic() - self._wrote_s > patience_s():
                    return
                self._changed.wait(0.05)

    def _work(self) -> None:
        while not self.error:
            with self._changed:
                self._is_writing = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._waiting)
                data, _ = self._waiting.popleft()
                self._bytes, self._is_writing = self._bytes - len(data), True
            try:
                self._write_all(memoryview(data))
            except OSError as error:
                self.error = error

    def _write_all(self, data: memoryview) -> None:
        while data:
            try:
                data = data[os.write(self._descriptor, data[: 1 << 16]) :]
                self._wrote_s = time.monotonic()
            except BlockingIOError:
                select.select([], [self._descriptor], [])


@contextmanager
def outlets(patience_s: Callable[[], float]) -> Iterator[tuple[Outlet, Outlet]]:
    """Output and error. What libraries print meanwhile goes to the second, whichever they chose."""
    kept = [_copy_of(number) for number in (1, 2)]
    output = Outlet(kept[0])
    errors = output if os.path.sameopenfile(*kept) else Outlet(kept[1])  # one keeps their order
    strays, inlet = os.pipe()
    forwarder = threading.Thread(target=_forward, args=(strays, errors), daemon=True)
    forwarder.start()
    for number in (1, 2):
        os.dup2(inlet, number)
    os.close(inlet)
    try:
        yield output, errors
    finally:
        ctypes.CDLL(None).fflush(None)  # or a library's last words would follow the JSON
        for number, original in enumerate(kept, 1):
            os.dup2(original, number)
        forwarder.join(1)
        output.drain(patience_s)
        if output.dropped:
            errors.write("Some lines were dropped, since they were not read in time.\n")
        if errors is not output or output.dropped:
            errors.drain(patience_s)


def _copy_of(descriptor: int) -> int:
    try:
        return os.dup(descriptor)
    except OSError:  # it was closed
        return os.open(os.devnull, os.O_WRONLY)


def _forward(descriptor: int, outlet: Outlet) -> None:
    with open(descriptor, "rb", buffering=0) as pipe:
        while data := pipe.read(4096):
            outlet.write(data.decode(errors="replace"))

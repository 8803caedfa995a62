"""A board on a serial port, through pyserial."""

import errno
import fcntl
import termios
import threading
from contextlib import suppress

from .cable import CableInput
from .serial_formats import Lines, Pcm

READ_S = 0.02


class SerialInput(CableInput):
    def __init__(self, port: str, baud: int, wire_format: str, sample_rate: int | None) -> None:
        try:
            import serial
        except ModuleNotFoundError:
            raise OSError("--serial needs pyserial: sudo apt install python3-serial") from None
        super().__init__(port, sample_rate or 0, fits_16_bits=wire_format == "s16le")
        self._decode = Lines() if wire_format == "text" else Pcm(wire_format)
        failure = None
        try:
            # Two readers would each get a part of the bytes, and neither would know.
            self._port = serial.Serial(port, baud, timeout=READ_S, exclusive=True)
        except (OSError, ValueError) as error:
            number = getattr(error, "errno", 0)
            in_use = number in (errno.EAGAIN, errno.EBUSY)
            cause = (
                "it is in use: close the serial monitor, or the other `listen`" if in_use else error
            )
            advice = "; join the group dialout" * (number == errno.EACCES)
            failure = OSError(f"cannot open {port} ({cause}){advice}")
        if failure:  # out here it hides pyserial's words, which are those of a lack of memory
            raise failure
        self._keep_others_out(termios.TIOCEXCL)
        self._stopping = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def finish(self) -> None:
        self._stopping.set()
        self._reader.join(1)
        super().finish()

    def _keep_others_out(self, request: int) -> None:
        """pyserial's lock holds back only the programs that ask for it."""
        with suppress(OSError):
            fcntl.ioctl(self._port.fileno(), request)

    def _read(self) -> None:
        with self._port:
            try:
                while not self._stopping.is_set():
                    # No more than is there: a read that is cut off by unplugging loses its bytes.
                    self._arrived(self._decode(self._port.read(self._port.in_waiting or 1)))
            except OSError:
                self.ended = f"{self.name} was unplugged"
            self._keep_others_out(termios.TIOCNXCL)

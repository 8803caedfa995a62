"""A board on a serial port, through pyserial."""

import threading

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
        try:
            self._port = serial.Serial(port, baud, timeout=READ_S)
        except (OSError, ValueError) as error:
            advice = "; join the group dialout" if getattr(error, "errno", 0) == 13 else ""
            raise OSError(f"cannot open {port} ({error}){advice}") from None
        self._stopping = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def finish(self) -> None:
        self._stopping.set()
        self._reader.join(1)
        super().finish()

    def _read(self) -> None:
        with self._port:
            try:
                while not self._stopping.is_set():
                    # No more than is there: a read that is cut off by unplugging loses its bytes.
                    self._arrived(self._decode(self._port.read(self._port.in_waiting or 1)))
            except OSError:
                self.ended = f"{self.name} was unplugged"

"""Sending datagrams on time."""

import errno
import ipaddress
import socket
import struct
import time
from collections.abc import Iterable
from contextlib import suppress

from .naming import is_announcement
from .rtp import Timed


class NetworkError(OSError):
    """The message says what to do."""


class Transmitter:
    """A socket to a multicast group, with a TTL of 1, or to one host. RTCP takes the next port."""

    def __init__(self, group: str, port: int, interface: str = "") -> None:
        self.sent = 0
        self._destination = (group, port)
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 1)
        try:
            if interface:
                self._leave_by(interface)
        except OSError as error:
            self.close()
            raise NetworkError(
                f"this machine has no interface '{interface}'; `ip -brief address` lists them"
            ) from error

    def send(self, packet: bytes) -> None:
        if is_announcement(packet):
            group, port = self._destination
            with suppress(OSError, OverflowError):  # the audio's own error says more
                self._socket.sendto(packet, (group, port + 1))
            return
        try:
            self._socket.sendto(packet, self._destination)
        except OSError as error:
            group = self._destination[0]
            if error.errno not in (errno.ENETUNREACH, errno.EHOSTUNREACH):
                raise NetworkError(f"cannot send to {group}: {error.strerror}") from error
            raise NetworkError(
                f"there is no route to {group}; connect to a network, or name one with --interface"
            ) from error
        self.sent += 1

    def play(self, packets: Iterable[Timed], speed: float = 1.0) -> None:
        """Sends each packet when it is due. The clock starts with the first."""
        start_s, reached_s = None, -1.0
        for due_s, packet in packets:
            if start_s is None:
                start_s = time.monotonic() - due_s / speed
            if due_s > reached_s and (wait_s := start_s + due_s / speed - time.monotonic()) > 0:
                time.sleep(wait_s)
            reached_s = due_s
            self.send(packet)

    def close(self) -> None:
        self._socket.close()

    def _leave_by(self, interface: str) -> None:
        try:
            address, index = ipaddress.IPv4Address(interface).packed, 0
        except ValueError:
            address, index = bytes(4), socket.if_nametoindex(interface)
        else:
            self._socket.bind((interface, 0))
        ip_mreqn = struct.pack("4s4si", bytes(4), address, index)
        self._socket.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, ip_mreqn)

"""The name that the firmware's host build sends beside its audio."""

import contextlib
import socket
import struct
import subprocess

import pytest
from building import built, run

BLOCK_BYTES = 160 * 4


@pytest.fixture(scope="module")
def program():
    return built("firmware/host", "stethoscope_host")


@pytest.fixture
def sockets():
    """Two sockets on neighbouring ports, for the audio and the name."""
    for _ in range(100):
        with contextlib.ExitStack() as stack:
            pair = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(2)]
            pair[0].bind(("127.0.0.1", 0))
            try:
                pair[1].bind(("127.0.0.1", pair[0].getsockname()[1] + 1))
            except OSError:
                continue
            for each in pair:
                each.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
                each.setblocking(False)
            yield pair
            return
    pytest.fail("found no two free ports")


def waiting_on(receiver):
    with contextlib.suppress(BlockingIOError):
        while True:
            yield receiver.recvfrom(2048)


def play(program, sockets, folder, blocks, *options):
    (folder / "slots").write_bytes(bytes(blocks * BLOCK_BYTES))
    said = run(program, *options, folder / "slots", *sockets[0].getsockname(), 20)
    assert f"sent {blocks}, dropped 0" in said
    return said, *(list(waiting_on(each)) for each in sockets)


def test_the_name_is_compound_rtcp_from_the_audio_socket(program, sockets, tmp_path):
    said, audio, names = play(program, sockets, tmp_path, 50, "--mac", "0A:1b:00:ff:90:0c")
    name, (first, source) = b"cardiosep-0a1b00ff900c", audio[0]
    ssrc = first[8:12]
    report = struct.pack(">BBH", 0x80, 201, 1) + ssrc
    description = struct.pack(">BBH", 0x81, 202, 8) + ssrc + bytes([1, 22]) + name + bytes(4)
    assert names == [(report + description, source)] * 5
    assert name.decode() in said


def test_without_a_mac_two_runs_are_two_stethoscopes(program, sockets, tmp_path):
    first, second = (play(program, sockets, tmp_path, 1)[2][0][0][18:40] for _ in range(2))
    assert first != second


@pytest.mark.parametrize("mac", ["", "02:00", "02:00:00:00:00:0g", "02:00:00:00:00:01:02"])
def test_a_wrong_mac_is_refused(program, mac):
    done = subprocess.run(
        [program, "--mac", mac, "/dev/null", "127.0.0.1", "5004"], capture_output=True
    )
    assert done.returncode == 2

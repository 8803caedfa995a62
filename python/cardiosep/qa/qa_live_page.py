"""`cardiosep listen --web`, in a phone-sized Chromium."""

import http.client
import json
import socket
import threading
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import numpy as np
import pytest
from browser import PHONE, chromium, console_errors
from commands import wait_until
from gnuradio.cardiosep.live.trace import HeartTrace
from listening import HEART_BPM, listening, patient
from reception import free_port, send
from streams import rtp_stream

pytest.importorskip("aiohttp")
PACKETS = rtp_stream(patient(130))
PAINTED_SHARE = """
    const canvas = document.getElementById("trace");
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    return pixels.filter((value) => value > 0).length / pixels.length;
"""


@contextmanager
def streaming(listener):
    """Ten seconds at once, so that there is a rate, and then real time."""
    stop = threading.Event()

    def play():
        listener.send(PACKETS[:500])
        send((packet for packet in PACKETS[500:] if not stop.wait(0.0199)), listener.address)

    player = threading.Thread(target=play)
    player.start()
    try:
        yield
    finally:
        stop.set()
        player.join()


def get(listener, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(listener.page()).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    answer = connection.getresponse()
    return answer.status, answer.read()


def test_the_page_follows_a_stream_its_loss_and_a_new_listener(tmp_path):
    port = free_port()
    with chromium(PHONE) as browser:

        def text(name):
            return browser.find_element("id", name).text

        with listening(tmp_path, "--web", port) as listener:
            browser.get(listener.page())
            wait_until(lambda: text("state") == "Waiting for the stethoscope")
            with streaming(listener):
                shown = wait_until(lambda: (rate := text("heart-rate")).isdigit() and rate)
                wait_until(lambda: browser.execute_script(PAINTED_SHARE) > 0.01)
            assert int(shown) == pytest.approx(HEART_BPM, rel=0.08)
            wait_until(lambda: text("state") == "Signal lost")
            assert text("heart-rate") == "–"
            assert browser.execute_script("return document.documentElement.scrollWidth") == PHONE[0]
            assert console_errors(browser) == []
            assert listener.end() == 0

        wait_until(lambda: "no answer from the computer" in text("state"))
        with listening(tmp_path, "--web", port):
            wait_until(lambda: text("state") == "Waiting for the stethoscope")


def test_the_server_is_local_and_no_browser_can_stall_it(tmp_path):
    with listening(tmp_path, "--web", 0, "--json") as listener, ExitStack() as stack:
        page = urlsplit(listener.page())
        assert page.hostname == "127.0.0.1"
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", page.port))
        assert get(listener, "/state", Host="example.org")[0] == 403
        assert get(listener, "/state?since=x")[0] == 400

        # One never finishes its request; the other asks for megabytes and reads none.
        for request in (b"GET /sta", b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" * 1000):
            stack.enter_context(socket.create_connection((page.hostname, page.port))).sendall(
                request
            )
        listener.send(PACKETS[:400])
        listener.wait_for_status(lambda status: status["time_s"] >= 7)
        assert json.loads(get(listener, "/state")[1])["status"]["packets"]["received"] == 400
        assert listener.end() == 0
        assert "Traceback" not in listener.errors()


def test_the_trace_is_bounded_and_independent_of_the_pieces():
    heart = np.random.default_rng(0).normal(size=20 * 8000).astype(np.float32)
    trace = HeartTrace(8000)
    for piece in np.split(heart, [3, 50, 51, 9999]):
        trace.add_audio(piece)
    assert (trace.since(0)["end"], len(trace.since(0)["columns"])) == (2000, 800)
    assert trace.since(1999)["columns"] == [
        pytest.approx([heart[-80:].min(), heart[-80:].max()], abs=1e-6)
    ]
    assert trace.since(5000)["columns"] == []

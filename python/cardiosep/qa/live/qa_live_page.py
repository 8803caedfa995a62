"""`cardiosep listen --web`, in a phone-sized Chromium."""

import json
import re
import resource
import socket
import threading
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile
from browser import PHONE, TAP_THE_SPEAKER, chromium, console_errors
from commands import wait_until
from gnuradio.cardiosep.live.trace import HeartTrace
from listening import HEART_BPM, listening, patient
from netns import isolated
from reception import free_port, send
from sounds_heard import assert_sounds_like_a_heart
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
        assert listener.get("/state", Host="example.org")[0] == 403
        assert listener.get("/state?since=x")[0] == 400

        # One never finishes its request; the other asks for megabytes and reads none.
        for request in (b"GET /sta", b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" * 1000):
            stack.enter_context(socket.create_connection((page.hostname, page.port))).sendall(
                request
            )
        listener.send(PACKETS[:400])
        listener.wait_for_status(lambda status: status["time_s"] >= 7)
        wait_until(
            lambda: json.loads(listener.get("/state")[1])["status"]["packets"]["received"] == 400
        )
        assert listener.end() == 0
        assert not re.search("Traceback|Task", listener.errors())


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


def test_the_chosen_sound_reaches_a_phone_s_audio_output(tmp_path):
    with listening(tmp_path, "--web", 0, "--noise") as listener, chromium(PHONE) as browser:
        browser.get(listener.page())
        browser.execute_script(TAP_THE_SPEAKER)

        def next_seconds(count):
            browser.execute_script("heard.length = 0")
            wait_until(lambda: browser.execute_script("return heard.length") >= count * 8000)
            return np.array(browser.execute_script("return heard"))

        with streaming(listener):
            wait_until(browser.find_element("css selector", "[data-part=noise]").is_displayed)
            browser.find_element("css selector", "[data-part=heart]").click()
            wait_until(lambda: next_seconds(1).any())
            assert_sounds_like_a_heart(next_seconds(4), 8000, higher=False)
            browser.find_element("id", "higher").click()
            next_seconds(1)
            assert_sounds_like_a_heart(next_seconds(4), 8000, higher=True)
            browser.execute_async_script("audio.suspend().then(arguments[0])")  # a screen lock
            wait_until(lambda: next_seconds(1).any())
            browser.find_element("css selector", "[data-part='']").click()
            wait_until(lambda: not next_seconds(0.5).any(), 20)
            assert console_errors(browser) == []
            browser.find_element("css selector", "[data-part=heart]").click()
            assert listener.end() == 0
        assert "Task" not in listener.errors()


def test_more_idle_connections_than_there_are_files_do_no_harm(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128))

    flags = ["--web", 0, "--duration", 8, "--out", tmp_path / "out"]
    with listening(tmp_path, *flags, preexec_fn=limit) as listener, ExitStack() as stack:
        address = ("127.0.0.1", urlsplit(listener.page()).port)
        idle = [stack.enter_context(socket.create_connection(address, 60)) for _ in range(400)]
        assert listener.get("/state")[0] == 200
        listener.send(PACKETS[:300])
        with suppress(ConnectionResetError):
            assert idle[-1].recv(1) == b""  # it is timed out
        listener.send(PACKETS[300:400])
        assert listener.process.wait(60) == 0
    assert soundfile.info(tmp_path / "out/heart.wav").duration == 8
    assert "Traceback" not in listener.errors()


def test_with_the_flag_every_route_needs_the_key(tmp_path):
    with listening(tmp_path, "--web", 0, "--key") as listener:
        key = urlsplit(listener.page()).query
        for route in ("/", "/state", "/sound"):
            answers = [
                listener.get(f"{route}?{query}")[0] for query in ("", "key=guess", "key=%ff", key)
            ]
            assert answers == [403, 403, 403, 200]
        assert listener.get(f"/sound?{key}", Host="example.org")[0] == 403


@isolated
def test_off_loopback_only_the_released_routes_are_open(tmp_path):
    with listening(tmp_path, "--web", "0.0.0.0:0") as listener:
        key = urlsplit(listener.page()).query
        answers = [listener.get(route)[0] for route in ("/", "/state", "/sound", f"/sound?{key}")]
        assert answers == [200, 200, 403, 200]
    with listening(tmp_path, "--web", "0.0.0.0:0", "--all") as listener:
        assert {listener.get(route)[0] for route in ("/", "/ward", "/patient/x/state")} == {403}

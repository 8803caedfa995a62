"""`cardiosep listen --all`."""

import itertools
import json
import random
import resource
import signal
import subprocess
import threading

import numpy as np
import pytest
import soundfile
from browser import PHONE, chromium, console_errors
from commands import COMMAND, save_patient, summary_of, wait_until
from gnuradio import cardiosep
from gnuradio.cardiosep.live.rtp import to_pcm
from gnuradio.cardiosep.live.ward.capacity import Capacity
from listening import listening
from reception import send
from streams import rtp_stream

RATES = (60, 90, 130)
AUDIO = [to_pcm(cardiosep.simulate(8, heart_bpm=bpm, seed=bpm).mixture) for bpm in RATES]
STREAMS = [rtp_stream(audio, ssrc=index + 1) for index, audio in enumerate(AUDIO)]
FILES = ("input.wav", "heart.wav", "lung.wav", "rates.csv", "sounds.csv")


def together(listener, streams, sender="127.0.0.1"):
    send(
        itertools.chain(*zip(*streams, strict=True)),
        listener.address,
        sender,
        0.0015 / len(streams),
    )


def test_each_patient_gets_what_listen_alone_gives_whatever_else_arrives(tmp_path):
    lossy = [packet for index, packet in enumerate(STREAMS[0]) if index not in (100, 101, 250)]
    with listening(tmp_path, "--duration", 8, "--out", tmp_path / "alone") as listener:
        listener.send(lossy)
        assert listener.process.wait(60) == 0
    chance = random.Random(0)
    junk = [chance.choice([b"", b"\x80\x60"]) + chance.randbytes(200) for _ in range(5000)]
    flood = rtp_stream(np.ones(800_000), ssrc=1)
    with listening(tmp_path, "--all", "--json", "--out", tmp_path / "ward") as listener:
        others = [
            threading.Thread(
                target=send, args=(packets, listener.address, f"127.0.0.{host}", pause_s)
            )
            for packets, host, pause_s in ((junk, 1, 1e-4), (lossy, 2, 0.002), (flood, 3, 1e-4))
        ]
        for thread in others:
            thread.start()
        together(listener, STREAMS)
        for thread in others:
            thread.join()
        assert listener.end() == 0
    for name in FILES:
        assert (tmp_path / "ward/127.0.0.2-00000001" / name).read_bytes() == (
            tmp_path / "alone" / name
        ).read_bytes(), name
    alone, in_ward = (summary_of(tmp_path / each) for each in ("alone", "ward/127.0.0.2-00000001"))
    assert in_ward == alone | {"sender": "127.0.0.2", "start_time": in_ward["start_time"]}
    assert len(list((tmp_path / "ward").iterdir())) == 5
    last = {status["id"]: status for status in listener.statuses() if status["heart_rate_bpm"]}
    for index, bpm in enumerate(RATES):
        name = f"127.0.0.1-{index + 1:08x}"
        assert (last[name]["sender"], last[name]["heart_rate_bpm"]) == (
            "127.0.0.1",
            pytest.approx(bpm, rel=0.05),
        )
        np.testing.assert_array_equal(
            soundfile.read(tmp_path / "ward" / name / "input.wav", dtype="int16")[0], AUDIO[index]
        )


def test_a_full_ward_refuses_newcomers_until_a_silent_patient_is_closed(tmp_path):
    with listening(
        tmp_path, "--all", "--most", 2, "--close-after", 5, "--out", tmp_path / "out"
    ) as listener:
        together(listener, STREAMS)
        wait_until(
            lambda: "--most is 2" in listener.errors() and "signal lost" in listener.output()
        )
        wait_until(lambda: listener.output().rstrip().endswith("no audio has arrived"))
        assert [summary_of(folder)["warnings"] for folder in (tmp_path / "out").iterdir()] == [
            [],
            [],
        ]
        listener.send(rtp_stream(AUDIO[0], ssrc=9))
        assert listener.end() == 0
    assert summary_of(tmp_path / "out/127.0.0.1-00000009")["duration_s"] == 8


def test_a_processor_that_is_busy_or_late_has_no_room():
    capacity = Capacity(cardiosep.Settings(), workers=2)
    for _ in range(100):
        capacity.note(audio_s=10, spent_s=0.5, lag_s=0)
    assert (capacity.patients, capacity.is_behind) == (27, False)
    for _ in range(10):
        capacity.note(audio_s=1, spent_s=0.05, lag_s=2)
    assert capacity.is_behind


def test_a_hundred_on_a_phone_with_few_files_and_a_kill(tmp_path):
    label = "<b>../Bed 1</b> \x1b[2J"
    (tmp_path / "names.csv").write_text(f"Address;Name\n127.0.0.1;{label}\n", "utf-8-sig")
    save_patient(tmp_path / "a.wav", seconds=60)
    flags = ["--all", "--web", 0, "--names", tmp_path / "names.csv", "--out", tmp_path / "out"]

    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))

    with listening(tmp_path, *flags, preexec_fn=limit) as listener, chromium(PHONE) as browser:

        def shown(selector):
            return browser.execute_script(
                f"return [...document.querySelectorAll('{selector}')].map(each => each.textContent)"
            )

        words = ["send", tmp_path / "a.wav", *listener.flags, "--copies", 100]
        with subprocess.Popen([*COMMAND, *map(str, words)]) as sender:
            try:
                browser.get(listener.page())
                wait_until(
                    lambda: sum(
                        rate.isdigit() and abs(int(rate) - 72) < 6 for rate in shown(".tile .heart")
                    )
                    == 100
                )
                assert (
                    browser.execute_script("return document.documentElement.scrollWidth")
                    == PHONE[0]
                )
                assert len(set(shown(".tile .name"))) == 100
                assert all(name.startswith("<b>../Bed 1</b>") for name in shown(".tile .name"))
                browser.find_element("css selector", ".tile").click()
                wait_until(lambda: "".join(shown("#heart-rate")).isdigit())
                browser.back()
            finally:
                sender.terminate()
        wait_until(lambda: shown(".tile .heart") == ["–"] * 100)
        assert console_errors(browser) == []
        seconds = min(each["time_s"] for each in json.loads(listener.get("/ward")[1])["patients"])
        listener.end(signal.SIGKILL)
    assert "\x1b" not in listener.output()
    folders = list((tmp_path / "out").iterdir())
    assert len(folders) == 100
    for folder in folders:
        assert soundfile.info(folder / "heart.wav").duration > seconds - 2
        assert "not finished" in summary_of(folder)["warnings"][-1]


def test_a_full_disk_stops_the_recordings_and_not_the_readings(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    with listening(
        tmp_path, "--all", "--json", "--duration", 8, "--out", tmp_path / "out", preexec_fn=limit
    ) as listener:
        together(listener, STREAMS)
        assert listener.process.wait(60) == 1
    assert listener.errors().count("is not recorded any more") == 3
    last = {status["id"]: status for status in listener.statuses() if status["time_s"] == 8}
    assert ["not recorded any more" in str(each["warnings"]) for each in last.values()] == [
        True
    ] * 3
    assert all(soundfile.read(path)[0].any() for path in (tmp_path / "out").glob("*/input.wav"))

"""`cardiosep listen` and `cardiosep send`, as processes."""

import csv
import json
import re
import resource
import signal
import subprocess
import time
from datetime import datetime

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import wait_until
from gnuradio import cardiosep
from listening import HEART_BPM, listening, patient
from netns import isolated
from numpy.testing import assert_allclose, assert_array_equal
from reception import GROUP, PORT, Reception, free_port
from streams import RATE, noise, rtp_stream

AUDIO = patient(12)


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def assert_readable(folder, seconds):
    """Every file opens, and holds at least that much."""
    recorded, _ = soundfile.read(folder / "input.wav", dtype="int16")
    assert_array_equal(recorded, AUDIO[: len(recorded)])
    for name in ("input", "heart", "lung"):
        assert len(soundfile.read(folder / f"{name}.wav")[0]) >= seconds * RATE
    for name in ("rates.csv", "beats.csv"):
        assert all(None not in row.values() for row in rows(folder / name))


def test_a_stream_gives_the_files_that_its_recording_would(tmp_path):
    out = tmp_path / "out"
    with listening(tmp_path, "--duration", 11, "--json", "--out", out) as listener:
        listener.send(rtp_stream(AUDIO))
        assert listener.process.wait(60) == 0

    assert_array_equal(soundfile.read(out / "input.wav", dtype="int16")[0], AUDIO[: 11 * RATE])
    offline = cardiosep.analyze(AUDIO[: 11 * RATE] / 32768, RATE)
    assert_allclose(soundfile.read(out / "heart.wav")[0], offline.heart, atol=1e-6)
    own = {key: summary(out)[key] for key in ("packets", "start_time")}
    assert summary(out) == offline.summary | own | {
        "sender": "127.0.0.1",
        "name": None,
        "label": None,
    }
    assert abs(datetime.fromisoformat(own["start_time"]).timestamp() - time.time()) < 600
    assert summary(out)["packets"]["received"] == 550
    assert [row["time_s"] for row in rows(out / "rates.csv")] == [str(t) for t in range(1, 12)]
    rates = {status["time_s"]: status["heart_rate_bpm"] for status in listener.statuses()}
    assert set(range(1, 12)) <= set(rates)
    assert rates[11] == pytest.approx(HEART_BPM, rel=0.05)


def test_clusters_gives_readings_before_the_stream_ends(tmp_path):
    with listening(tmp_path, "--json", "--method", "clusters") as listener:
        listener.send(rtp_stream(AUDIO[: 3 * RATE]))
        assert listener.wait_for_status(lambda status: status["time_s"] == 2)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_finishes_the_files(tmp_path, number):
    out = tmp_path / "out"
    with listening(tmp_path, "--out", out) as listener:
        listener.send(rtp_stream(AUDIO[: 7 * RATE]))
        assert listener.end(number) == 0
    assert_readable(out, 7)
    assert (summary(out)["duration_s"], summary(out)["warnings"]) == (7, [])
    assert re.search(r"0:07  heart \d+ bpm  confidence [\d.]+ .*loss 0.0 %", listener.output())


def test_a_lost_signal_shows_no_rate_and_a_kill_costs_under_two_seconds(tmp_path):
    out = tmp_path / "out"
    with listening(tmp_path, "--json", "--out", out) as listener:
        listener.send(rtp_stream(AUDIO))
        listener.wait_for_status(lambda status: status["heart_rate_bpm"])
        lost = listener.wait_for_status(lambda status: status["state"] == "lost")
        wait_until(lambda: len(rows(out / "rates.csv")) >= 10)
        listener.end(signal.SIGKILL)
    assert (lost["heart_rate_bpm"], lost["reason"]) == (None, "signal lost")
    assert_readable(out, 10)
    assert "not finished" in summary(out)["warnings"][-1]


def test_a_full_disk_is_an_error_that_leaves_the_files_readable(tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_001, 200_001))

    out = tmp_path / "out"
    with listening(tmp_path, "--out", out, preexec_fn=limit_file_size) as listener:
        listener.send(rtp_stream(AUDIO[: 5 * RATE]))
        wait_until(lambda: len(rows(out / "rates.csv")) >= 3)
        listener.send(rtp_stream(AUDIO)[250:])
        assert listener.process.wait(60) == 1
    assert "File too large" in listener.errors()
    assert "Traceback" not in listener.errors()
    assert_readable(out, 3)


def test_it_says_that_nothing_arrives_and_then_reuses_the_empty_folder(tmp_path):
    out = tmp_path / "out"
    with listening(tmp_path, "--out", out) as listener:
        wait_until(lambda: "Nothing arrives" in listener.errors())
        assert listener.end() == 0
    assert summary(out)["heart_rate_bpm"] is None
    with listening(tmp_path, "--out", out, "--format", "s16le", "--duration", 1) as listener:
        listener.send(packet.tobytes() for packet in AUDIO[:RATE].astype("<i2").reshape(16, -1))
        assert listener.process.wait(60) == 0
    assert_readable(out, 1)


@pytest.mark.parametrize("name", ["input.wav", "noise.wav", "summary.json"])
def test_an_earlier_recording_is_never_touched(tmp_path, name):
    (tmp_path / name).write_text("earlier")
    unicast = ["--group", "127.0.0.1", "--port", free_port()]
    done = command("listen", *unicast, "--out", tmp_path, status=2)
    assert "already holds a recording" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "earlier")]


def test_a_pipe_that_closes_before_any_audio_ends_it(tmp_path):
    with listening(
        tmp_path, "--json", "--out", tmp_path / "out", stdout=subprocess.PIPE
    ) as listener:
        listener.process.stdout.close()
        assert listener.process.wait(60) == 0
    assert summary(tmp_path / "out")["warnings"] == ["No audio arrived."]


@isolated
def test_mistakes_are_explained(tmp_path):
    subprocess.run(["ip", "route", "del", "224.0.0.0/4"], check=True)
    soundfile.write(tmp_path / "a.wav", noise(1), RATE)
    for words, status, message in [
        (["listen"], 1, "no multicast route"),
        (["listen", "--interface", "wlan9"], 2, "no interface 'wlan9'"),
        (["listen", "--group", "stethoscope"], 2, "must be an IPv4 address"),
        (["listen", "--duration", "nan"], 2, "must be from"),
        (["listen", "--web", "localhost"], 2, "must be PORT or HOST:PORT"),
        (["send", tmp_path / "a.wav"], 1, "no route to 239.255.42.1"),
        (["send", tmp_path / "a.wav", "--interface", "wlan9"], 1, "no interface 'wlan9'"),
        (["send", tmp_path / "b.wav"], 1, "b.wav"),
    ]:
        assert message in command(*words, status=status).stderr


@isolated
def test_the_counters_equal_the_faults_that_send_injects(tmp_path):
    soundfile.write(tmp_path / "a.wav", noise(1.5), RATE)
    reception = Reception(GROUP, PORT)
    faults = ["--loss", 10, "--duplicate", 5, "--jitter", 100, "--burst", 300, "--seed", 1]
    done = command("send", tmp_path / "a.wav", "--repeat", 2, "--speed", 10, *faults)
    sent, dropped, duplicated = map(int, re.findall(r"\d+", done.stdout))
    samples, counters = reception.result(), reception.counters()
    assert min(dropped, duplicated) > 0
    assert (counters["lost"], counters["duplicate"]) == (dropped, duplicated)
    assert counters["received"] == sent - duplicated == 150 - dropped
    assert_array_equal(samples, np.where(samples == 0, 0, np.tile(noise(1.5), 2)))


def test_send_resamples_and_turns_down_what_would_clip(tmp_path):
    def tone(rate):
        return np.sin(2 * np.pi * 100 * np.arange(rate) / rate) * np.hanning(rate)

    soundfile.write(tmp_path / "a.wav", 30 * tone(44100), 44100, "FLOAT")
    reception = Reception()
    group, port = reception.address
    command("send", tmp_path / "a.wav", "--group", group, "--port", port, "--speed", 10)
    assert_allclose(reception.result() / 32768, tone(RATE), atol=0.005)

"""`listen` as a process, when its stethoscope, its terminal or its machine misbehaves."""

import fcntl
import json
import os
import pty
import re
import resource
import select
import shutil
import signal
import struct
import subprocess
import termios
import time
from contextlib import ExitStack
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pytest
import soundfile
from commands import COMMAND, index_of, save_patient, summary_of, wait_until
from commands import cardiosep as command
from listening import listening, patient
from reception import free_port, send
from streams import RATE, rtp_stream

AUDIO = patient(30)
PACKETS = rtp_stream(AUDIO)
either = pytest.mark.parametrize("flags", [[], ["--all"]], ids=["one", "all"])


def recorded_s(out):
    return sum(max(path.stat().st_size - 94, 0) for path in out.rglob("input.wav")) / 2 / RATE


def assert_finished(out, seconds):
    [path] = out.rglob("input.wav")
    np.testing.assert_array_equal(soundfile.read(path, dtype="int16")[0], AUDIO[: seconds * RATE])
    assert summary_of(path.parent)["warnings"] == []


def test_a_restart_on_another_patient_through_to_the_report_and_a_later_analysis(tmp_path):
    out = tmp_path / "visit"
    with listening(tmp_path, "--json", "--out", out, "--report") as listener:
        listener.send(rtp_stream(patient(20, 68, breaths_per_min=12)))
        time.sleep(1.2)
        listener.send(rtp_stream(patient(14, 165, breaths_per_min=36), ssrc=8))
        listener.wait_for_status(lambda status: status["time_s"] > 34)
        assert listener.end() == 0
    later = [status for status in listener.statuses() if status["packets"]["restarts"]]
    assert all((status["heart_rate_bpm"] or 165) > 150 for status in later)
    assert all((status["breathing_rate_bpm"] or 36) > 28 for status in later)
    assert "restarted at 20 s" in later[-1]["warnings"][0]
    assert 'id="stretches"' in (out / "report.html").read_text()

    command("analyze", out, "--out", tmp_path / "again")
    assert [row["folder"] for row in index_of(tmp_path / "again")] == ["./visit"]
    for summary in (summary_of(out), summary_of(tmp_path / "again/visit")):
        assert (summary["heart_rate_bpm"], "2 stretches" in str(summary["warnings"])) == (
            None,
            True,
        )
        assert [each["heart_rate_bpm"] for each in summary["stretches"]] == pytest.approx(
            [68, 165], rel=0.03
        )


def test_send_s_names_label_a_ward_whose_folders_get_reports_and_one_result_each(tmp_path):
    save_patient(tmp_path / "a.wav")
    (tmp_path / "names.csv").write_text("stethoscope,label\nred-1,Bed 1\nred-2,Bed 2\n")
    flags = ["--all", "--duration", 8, "--names", tmp_path / "names.csv", "--report"]
    with listening(tmp_path, *flags, "--out", tmp_path / "ward") as listener:
        command(
            "send",
            tmp_path / "a.wav",
            *listener.flags,
            "--name",
            "red",
            "--copies",
            2,
            "--speed",
            5,
        )
        assert listener.process.wait(60) == 0
    assert {path.parent.name for path in tmp_path.rglob("report.html")} == {"Bed 1", "Bed 2"}
    command("analyze", tmp_path / "ward", "--out", tmp_path / "again")
    assert [row["folder"] for row in index_of(tmp_path / "again")] == ["./Bed 1", "./Bed 2"]


def test_a_sample_rate_that_listen_doubted_gives_no_rate_later_either(tmp_path):
    def again(*flags, status=0):
        return command(
            "analyze",
            tmp_path / "visit",
            "--out",
            tmp_path / "again",
            "--redo",
            *flags,
            status=status,
        )

    save_patient(tmp_path / "a.wav", seconds=12)
    with listening(tmp_path, "--rate", 11025, "--out", tmp_path / "visit") as listener:
        command("send", tmp_path / "a.wav", *listener.flags, "--speed", 10)
        assert listener.end() == 0
    assert "give the true one with --rate" in again(status=1).stderr
    assert "warning" not in again("--rate", 8000).stderr
    assert summary_of(tmp_path / "again/visit")["heart_rate_bpm"] == pytest.approx(72, rel=0.03)

    shutil.rmtree(tmp_path / "visit")
    with listening(tmp_path, "--out", tmp_path / "visit") as listener:
        for rate in (8000, 11025):
            command("send", tmp_path / "a.wav", *listener.flags, "--speed", 10, "--rate", rate)
        assert listener.end() == 0
    assert "left out" in again().stderr
    assert summary_of(tmp_path / "again/visit")["heart_rate_bpm"] == pytest.approx(72, rel=0.03)


def test_send_has_the_same_name_each_time(tmp_path):
    save_patient(tmp_path / "a.wav")
    words = [
        "send",
        tmp_path / "a.wav",
        "--group",
        "127.0.0.1",
        "--port",
        free_port(),
        "--speed",
        99,
    ]
    [name] = {re.search(r"name is (\S+)", command(*words).stderr)[1] for _ in range(2)}
    assert re.fullmatch("cardiosep-[0-9a-f]{12}", name)


@either
@pytest.mark.parametrize("reader", ["stops reading", "goes away"])
def test_no_reader_holds_up_or_ends_a_recording(reader, flags, tmp_path):
    unread, output = os.pipe()
    out = tmp_path / "out"
    with listening(tmp_path, *flags, "--json", "--web", 0, "--out", out, stdout=output) as listener:
        listener.send(PACKETS[:250])
        wait_until(lambda: recorded_s(out) == 5)
        if reader == "goes away":
            os.close(unread)
        else:
            fcntl.fcntl(output, fcntl.F_SETPIPE_SZ, 4096)
        listener.send(PACKETS[250:])
        wait_until(lambda: recorded_s(out) == 30)
        wait_until(lambda: b'"lost", ' in listener.get("/ward" if flags else "/state")[1])
        assert listener.end(signal.SIGTERM) == 0
    assert_finished(out, 30)


class Terminal:
    """`listen` in a window of 60 columns."""

    def __init__(self, stack, *flags, file_size=resource.RLIM_INFINITY):
        def take_over():
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)
            resource.setrlimit(resource.RLIMIT_FSIZE, (file_size, file_size))

        self.window, line = pty.openpty()
        fcntl.ioctl(line, termios.TIOCSWINSZ, struct.pack("4H", 24, 60, 0, 0))
        self.address, self._shown = ("127.0.0.1", free_port()), b""
        words = [*COMMAND, "listen", "--group", "127.0.0.1", "--port", self.address[1], *flags]
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), line)
        self.process = subprocess.Popen(
            map(str, words), start_new_session=True, preexec_fn=take_over, **streams
        )
        stack.callback(self.process.wait)
        stack.callback(self.process.kill)
        os.close(line)
        wait_until(lambda: "Listening" in self.shown())

    def shown(self):
        while select.select([self.window], [], [], 0)[0]:
            self._shown += os.read(self.window, 9999)
        return self._shown.decode(errors="replace")


@either
@pytest.mark.parametrize("end", ["closed", "frozen"])
def test_a_terminal_that_is_closed_or_frozen_leaves_the_folder_finished(end, flags, tmp_path):
    with ExitStack() as stack:
        terminal = Terminal(stack, *flags, "--out", tmp_path)
        os.write(terminal.window, b"\x13" * (end == "frozen"))  # Ctrl-S
        send(PACKETS[:400], terminal.address, pause_s=0.002)
        wait_until(lambda: recorded_s(tmp_path) == 8)
        if end == "closed":
            os.close(terminal.window)
        else:
            terminal.process.terminate()
        assert terminal.process.wait(60) == 0
    assert_finished(tmp_path, 8)


def test_the_link_and_a_full_disk_stay_on_a_ward_s_screen(tmp_path):
    with ExitStack() as stack:
        flags = ["--all", "--web", 0, "--key", "--close-after", 1, "--out", tmp_path]
        terminal = Terminal(stack, *flags, file_size=100_000)
        link = re.search(r"http://\S+", terminal.shown())[0]
        send(PACKETS[:400], terminal.address, pause_s=0.002)

        def whole_screen():
            return terminal.shown().split("\x1b[H")[-2:][0]

        wait_until(
            lambda: "not recorded any more" in whole_screen() and "waiting" in whole_screen()
        )
        assert link in whole_screen()
        with build_opener(ProxyHandler({})).open(link.replace("/?", "/ward?")) as answer:
            assert "not recorded any more" in json.load(answer)["warnings"][0]


def test_a_stall_of_the_ward_closes_nobody_who_still_sends(tmp_path):
    out = tmp_path / "out"
    with listening(tmp_path, "--all", "--close-after", 2, "--out", out) as listener:
        listener.send(PACKETS[:250])
        wait_until(lambda: recorded_s(out) == 5)
        listener.process.send_signal(signal.SIGSTOP)
        time.sleep(3.5)  # what came meanwhile has not fitted the socket
        listener.process.send_signal(signal.SIGCONT)
        time.sleep(0.6)
        listener.send(PACKETS[425:700])
        assert listener.end() == 0
    assert (len(list(out.iterdir())), recorded_s(out)) == (1, 14)
    assert "refused" not in listener.errors()

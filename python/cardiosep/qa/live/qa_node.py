"""The static aarch64 `cardiosep-node` under qemu-user, beside `cardiosep listen --json`."""

import json
import platform
import shutil
import signal
import subprocess
from contextlib import contextmanager

import pytest
import soundfile
from commands import COMMAND, wait_until
from gnuradio.cardiosep import __version__, simulate
from gnuradio.cardiosep.engine.readings import EACH_SECOND
from netns import ROOT, isolated
from reception import free_port

NODE = ROOT / "build" / "node" / "cardiosep-node"
SECONDS = 22


@pytest.fixture(scope="module")
def node():
    if not NODE.exists():
        pytest.skip("the node is not built: run ./gr-cardiosep node")
    if platform.machine() == "aarch64":
        return [NODE]
    return [shutil.which("qemu-aarch64") or pytest.skip("needs qemu-user"), NODE]


def on_loopback():
    return ["--group", "127.0.0.1", "--port", str(free_port())]


@contextmanager
def started(command, output):
    with (
        output.open("w") as lines,
        subprocess.Popen(command, stdout=lines, stderr=subprocess.PIPE, text=True) as process,
    ):
        try:
            assert any("Listening" in line for line in process.stderr)
            yield process
        finally:
            process.kill()


def statuses_in(output):
    return [json.loads(line) for line in output.read_text().split("\n")[:-1]]


def readings_in(output):
    """The first line of each second of audio. The rest depend on the clock."""
    lines = (each for each in reversed(statuses_in(output)) if each["state"] == "live")
    return {each["time_s"]: each for each in lines if each["reason"] != "measuring"}


@pytest.mark.parametrize(
    ("flags", "sending"),
    [
        (["--describe"], []),
        (
            ["--rate", "16000", "--interface", "lo"],
            ["--rate", "16000", "--loss", "3", "--speed", "2", "--seed", "1"],
        ),
    ],
    ids=["described", "lossy at 16 kHz"],
)
@isolated
def test_it_joins_the_group_and_prints_what_listen_prints(node, tmp_path, flags, sending):
    soundfile.write(tmp_path / "chest.wav", simulate(SECONDS + 2, murmur=0.5).mixture, 8000)
    flags = [*flags, "--json", "--duration", str(SECONDS)]
    with (
        started([*node, *flags], tmp_path / "node") as ours,
        started([*COMMAND, "listen", *flags], tmp_path / "listen") as theirs,
    ):
        # It goes on sending, since qemu may fall behind, and must not take the stream for lost.
        send = [*COMMAND, "send", tmp_path / "chest.wav", "--name", "bed-1", "--repeat", "20"]
        with subprocess.Popen([*send, *sending]) as sender:
            try:
                assert (ours.wait(400), theirs.wait(60)) == (0, 0)
            finally:
                sender.terminate()
    ours, theirs = readings_in(tmp_path / "node"), readings_in(tmp_path / "listen")
    assert set(ours) == set(theirs) >= set(range(1, SECONDS))
    for second in range(1, SECONDS):
        assert list(ours[second]) == list(theirs[second])
        for key in ("heart_rate_bpm", "confidence", "reason"):
            assert ours[second][key] == pytest.approx(theirs[second][key], abs=0.011), (second, key)
    last = ours[SECONDS - 1]
    assert last["heart_rate_bpm"] == pytest.approx(72, abs=2) and last["name"] == "bed-1"
    for reading in EACH_SECOND:
        assert last.get(reading.figure) == pytest.approx(
            theirs[SECONDS - 1].get(reading.figure), abs=0.5
        )


def test_it_is_static_and_for_aarch64(node):
    header = NODE.read_bytes()[:4096]
    assert header[:4] == b"\x7fELF" and header[18] == 183
    assert b"ld-linux" not in header
    assert __version__ in subprocess.check_output([*node, "--version"], text=True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_it_says_that_it_waits_and_ends_on_a_signal(node, tmp_path, number):
    with started([*node, *on_loopback()], tmp_path / "node") as process:
        assert wait_until(lambda: statuses_in(tmp_path / "node"))[0]["state"] == "waiting"
        process.send_signal(number)
        assert process.wait(60) == 0
        assert "Not a medical device" in process.stderr.read()


def test_a_warning_reaches_the_terminal_once(node, tmp_path):
    with started([*node, *on_loopback()], tmp_path / "node") as process:
        wait_until(
            lambda: sum(bool(each["warnings"]) for each in statuses_in(tmp_path / "node")) > 1
        )
        process.terminate()
        assert process.stderr.read().count("warning: ") == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--loud"], "no flag --loud"),
        (["--port"], "needs a value"),
        (["--port", "70000"], "--port"),
        (["--rate=fast"], "must be a number"),
        (["--duration", "nan"], "--duration"),
        (["--format", "mp3"], "--format"),
        (["--min-bpm", "150", "--max-bpm", "100"], "min_bpm"),
    ],
)
def test_a_wrong_flag_is_named(node, flags, cause):
    done = subprocess.run(
        [*node, *on_loopback(), *flags], capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr

"""`cardiosep analyze --scheduler` against a real Dask scheduler and workers, on loopback."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from commands import COMMAND, cardiosep, index_of, save_patient, wait_until

distributed = pytest.importorskip("distributed", reason="needs python3-distributed")
psutil = pytest.importorskip("psutil", reason="comes with Dask")

FILES = 16
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


@pytest.fixture
def start(tmp_path):
    """Starts a process that ends with the test."""
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(subprocess.Popen(command, **{"cwd": tmp_path, **options}))
            stack.callback(process.kill)
            return process

        yield start


def test_a_batch_outlives_a_killed_worker(tmp_path, start):
    for number in range(FILES):
        save_patient(tmp_path / "in" / f"{number}.wav", 60 + 4 * number, seconds=40)
    (tmp_path / "in" / "bad.wav").write_text("no sound here")
    contact = tmp_path / "scheduler.json"
    dask = [sys.executable, "-m"]
    start(
        *dask, "distributed.cli.dask_scheduler", *LOOPBACK, "--port=0", "--scheduler-file", contact
    )
    wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    worker = [
        *dask,
        "distributed.cli.dask_worker",
        address,
        *LOOPBACK,
        "--no-nanny",
        "--nthreads=1",
    ]
    workers = [start(*worker, "--local-directory", tmp_path, cwd="/") for _ in range(2)]
    with distributed.Client(address) as client:
        client.wait_for_workers(2, timeout=120)

    words = ["analyze", "in", "--out", "out", "--scheduler", address]
    batch = start(*COMMAND, *words, stderr=subprocess.PIPE, text=True)

    def frozen_while_writing(victim=workers[0]):
        victim.send_signal(signal.SIGSTOP)
        files = psutil.Process(victim.pid).open_files()
        writing = any(file.path.endswith("rates.csv") for file in files)
        if not writing:
            victim.send_signal(signal.SIGCONT)
        return writing

    wait_until(frozen_while_writing)
    workers[0].kill()
    assert "bad.wav: it is not audio" in batch.communicate(timeout=400)[1]
    assert batch.returncode == 1

    cardiosep("analyze", "in", "--out", "local", status=1, cwd=tmp_path)
    assert index_of(tmp_path / "out") == index_of(tmp_path / "local")
    results = list((tmp_path / "local").glob("*/*"))
    assert len(results) >= 6 * FILES
    for file in results:
        assert (tmp_path / "out" / file.parent.name / file.name).read_bytes() == file.read_bytes()


def test_a_scheduler_that_is_not_there(tmp_path, monkeypatch):
    save_patient(tmp_path / "a.wav")
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "1s")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        words = ["analyze", "a.wav", "--out", "out", "--scheduler", address]
        assert (
            f"cannot reach the scheduler at {address}"
            in cardiosep(*words, status=1, cwd=tmp_path).stderr
        )

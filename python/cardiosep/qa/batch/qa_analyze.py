"""`cardiosep analyze` on users' files and folders."""

import fcntl
import os
import pty
import resource
import shutil
import signal
import struct
import subprocess
import termios
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import soundfile
from commands import COMMAND, cardiosep, index_of, save_patient, summary_of, wait_until
from gnuradio.cardiosep import simulate
from gnuradio.cardiosep.data import GUIDE_WEIGHTS


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


OUT = Path("out")


def analyze(*words, **options):
    return cardiosep("analyze", "--out", OUT, *words, **options)


def rate_in(name):
    return summary_of(OUT / name)["heart_rate_bpm"]


def about(bpm):
    return pytest.approx(bpm, rel=0.04)


def counts(done):
    return done.stdout.splitlines()[-1].split(".")[0]


def test_one_recording_gives_one_rate_however_it_was_saved():
    def sound(rate=8000):
        mixture = simulate(12, rate, heart_bpm=84).mixture
        return 0.9 * mixture / np.abs(mixture).max()

    x = sound()
    subtypes = ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "DOUBLE", "ULAW", "IMA_ADPCM", "MS_ADPCM")
    for subtype in subtypes:
        soundfile.write(f"{subtype}.wav", x, 8000, subtype)
    for container in ("WAVEX", "RF64"):
        soundfile.write(f"{container}.WAV", x, 8000, format=container)
    for suffix in ("flac", "ogg", "mp3", "aiff"):
        soundfile.write(f"{suffix}.{suffix}", x, 8000)
    for rate in (1000, 4500, 44100, 192000):
        soundfile.write(f"at {rate}.wav", sound(rate), rate)
    flawed = {
        "dead": np.c_[0 * x, x],
        "opposite": np.c_[x, -x],
        "quiet": x * 1e-5,
        "offset": x / 10 + 0.8,
        "clipped": np.clip(4 * x, -1, 1),
        "unscaled": x * 2**31,
        "nan": np.where(np.arange(len(x)) == 40000, np.nan, x),
        "late": np.r_[np.zeros(6 * 8000), x],
    }
    for name, samples in flawed.items():
        soundfile.write(f"{name}.wav", samples, 8000, "FLOAT")
    wav = Path("PCM_16.wav").read_bytes()
    Path("unclosed.wav").write_bytes(wav[:4] + bytes(4) + wav[8:40] + bytes(4) + wav[44:])
    Path("cut.wav").write_bytes(wav[:-9001])
    Path("record.dat").write_bytes(wav[44:])
    Path("record.hea").write_text(f"record 1 8000 {len(x)}\nrecord.dat 16 1 16 0 0 0 0 PCG\n")
    if shutil.which("ffmpeg"):
        subprocess.run(["ffmpeg", "-v", "error", "-i", "PCM_16.wav", "memo.m4a"], check=True)
    recordings = len(os.listdir()) - 1

    done = analyze(".")
    rates = {row["file"]: float(row["heart_rate_bpm"] or 0) for row in index_of(OUT)}
    assert len(rates) == recordings
    assert rates["PCM_16.wav"] == about(84)
    assert rates == dict.fromkeys(rates, pytest.approx(rates["PCM_16.wav"], rel=0.015))
    assert "cut.wav: warning: The file is cut short" in done.stderr
    assert "never wrote" in summary_of(OUT / "unclosed")["warnings"][0]
    (heart, rate), (lung, _) = (
        soundfile.read(OUT / "at 4500" / n) for n in ("heart.wav", "lung.wav")
    )
    assert rate == 4500
    np.testing.assert_allclose(heart + lung, soundfile.read("at 4500.wav")[0], atol=1e-6)


def test_channel_overrides_the_choice():
    left, right = (simulate(10, heart_bpm=bpm).mixture for bpm in (60, 100))
    soundfile.write("two.wav", np.c_[left, right / 4], 8000, "FLOAT")
    analyze("two.wav")
    assert rate_in("two") == about(60)
    analyze("two.wav", "--channel", "2")
    assert rate_in("two") == about(100)
    assert "no channel 3" in analyze("two.wav", "--channel", "3", status=1).stderr


def test_unreadable_inputs_are_named_and_the_rest_are_done():
    save_patient("good.wav")
    Path("text.wav").write_text("no sound here")
    Path("empty.flac").touch()
    Path("barren").mkdir()
    causes = {
        "text.wav": "it is not audio",
        "empty.flac": "the file is empty",
        "absent.wav": "no such file",
        "barren": "there is no recording",
    }
    done = analyze(*causes, "good.wav", status=1)
    for name, cause in causes.items():
        assert f"cardiosep: {name}: {cause}" in done.stderr
    assert sorted(os.listdir(OUT)) == ["good", "index.csv"]
    statuses = {row["file"]: row["status"] for row in index_of(OUT)}
    assert statuses == {"good.wav": "done", **dict.fromkeys(causes, "failed")}
    assert counts(done) == "1 analysed, 0 up to date, 4 failed"


@pytest.mark.parametrize(
    "words",
    [["--jobs", "0"], ["--jobs", "2", "--scheduler", "x"], ["--out", "a.wav"], ["--out", ""]],
)
def test_wrong_calls(words):
    Path("a.wav").touch()
    assert words[0] in analyze("a.wav", *words, status=2).stderr.splitlines()[-1]
    assert os.listdir() == ["a.wav"]


def test_a_folder_is_searched_and_other_files_are_passed_over():
    for name in ("Zoë, bed 3.WAV", "deep/er/b.flac", "r.wav"):
        save_patient(name)
    Path("r.hea").write_text("r 1 8000\nr.wav 16+44 1 16 0 0 0 0 PCG\n")
    for name in ("notes.txt", "._b.wav", "r.tsv"):
        Path(name).write_text("not a recording")
    assert counts(analyze(".", "r.wav", "r.hea")) == "3 analysed, 0 up to date, 0 failed"
    assert sorted(os.listdir(OUT)) == ["Zoë, bed 3", "b", "index.csv", "r"]
    # The results now lie inside the folder, and are not taken for recordings.
    assert counts(analyze(".")) == "0 analysed, 3 up to date, 0 failed"


def test_recordings_with_one_stem_keep_their_own_results():
    rates = {"a/x.wav": 60, "a/x.flac": 75, "b/X.wav": 90, "b/x-2.wav": 105, "c/x.wav": 120}
    for name, bpm in rates.items():
        save_patient(name, bpm)
    analyze("a", "b")
    before = {row["path"]: row["folder"] for row in index_of(OUT)}
    analyze("c")
    assert counts(analyze("c", "b", "a")) == "0 analysed, 5 up to date, 0 failed"
    folders = {row["path"]: row["folder"] for row in index_of(OUT)}
    assert before.items() < folders.items()
    assert folders[os.path.realpath("b/x-2.wav")] == "./x-2"
    for name, bpm in rates.items():
        assert rate_in(folders[os.path.realpath(name)]) == about(bpm)


def test_nothing_of_the_users_is_overwritten():
    save_patient("a.wav")
    analyze("a.wav")
    for name in ("out/heart/heart.wav", "out/b/lung.wav", "b.wav", "c.wav", "...wav"):
        save_patient(name)
    save_patient("index.csv.wav")
    for name in ("index.csv", "c"):
        (OUT / name).write_text("mine")
    kept = ["a/heart.wav", "heart/heart.wav", "b/lung.wav", "index.csv", "c"]
    before = [(OUT / name).read_bytes() for name in kept]
    inputs = [*Path().glob("*.wav"), "out/a/heart.wav", "out/heart/heart.wav"]
    analyze(*inputs, "--redo", "--method", "rolloff")
    assert [(OUT / name).read_bytes() for name in kept] == before
    assert {row["path"] for row in index_of(OUT, "index-2.csv")} == set(
        map(os.path.realpath, inputs)
    )
    assert not Path("summary.json").exists()


def test_names_stay_text():
    names = ["=1+1.wav", "@a;b.wav", "-2.wav", '+"x",y.wav', "007.wav", "a\n\x1b[2J.wav"]
    for name in names:
        save_patient(name, seconds=1)
    for awkward in (b"caf\xe9.wav", b"1.50"):
        shutil.copy("007.wav", os.fsdecode(awkward))
    done = analyze(".", "1.50", "--report")
    assert "\x1b" not in done.stdout + done.stderr
    assert {row["file"] for row in index_of(OUT)} == {
        *(f"'{name}" for name in [*names[:4], "1.50"]),
        *("007.wav", r"a\n\x1b[2J.wav", r"caf\udce9.wav"),
    }
    assert all(row["folder"].startswith("./") for row in index_of(OUT))


def test_a_result_is_redone_only_when_it_no_longer_holds():
    def redone(*words):
        return counts(analyze("a.wav", *words)).startswith("1 analysed")

    save_patient("a.wav", 60)
    assert redone()
    assert not redone("--report")
    assert (OUT / "a/report.html").exists()
    assert redone("--redo")
    assert not (OUT / "a/report.html").exists()

    status = os.stat("a.wav")
    save_patient("a.wav", 100)
    os.utime("a.wav", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert redone()
    assert rate_in("a") == about(100)
    for name in ("summary.json", "lung.wav"):
        (OUT / "a" / name).unlink()
        assert redone()
    assert redone("--min-bpm", "50")

    shutil.copy(GUIDE_WEIGHTS, "weights")
    assert redone("--weights", "weights")
    assert not redone("--weights", "weights")
    assert (OUT / "a/origin.json").read_text().count(sha256_of("weights")) == 1

    Path("a.wav").write_text("no longer a recording")
    analyze("a.wav", status=1)
    assert not (OUT / "a/summary.json").exists()


def sha256_of(name):
    return subprocess.check_output(["sha256sum", name], text=True).split()[0]


def test_a_moved_archive_keeps_its_results():
    save_patient("here/a.wav")
    analyze("here")
    os.rename("here", "there")
    assert counts(analyze("there")) == "0 analysed, 1 up to date, 0 failed"
    assert [row["path"] for row in index_of(OUT)] == [os.path.realpath("there/a.wav")]


def start_and_freeze_midway(files):
    """A batch whose one worker is stopped inside a recording, and that worker's id."""
    for number in range(files):
        save_patient(f"in/{number}.wav", seconds=60)
    command = [*COMMAND, "analyze", "in", "--out", OUT, "--jobs", "1"]
    batch = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    wait_until(lambda: list(OUT.glob("*/summary.json")))
    worker = int(Path(f"/proc/{batch.pid}/task/{batch.pid}/children").read_text())

    def frozen_inside():
        os.kill(worker, signal.SIGSTOP)
        wait_until(lambda: state_of(worker) == "T")
        inside = len(list(OUT.glob("*/heart.wav"))) > len(list(OUT.glob("*/summary.json")))
        if not inside:
            os.kill(worker, signal.SIGCONT)
        return inside

    wait_until(frozen_inside)
    return batch, worker


def state_of(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")")[-1].split()[0]
    return "X"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_batch_resumes(stop):
    batch, worker = start_and_freeze_midway(files=10)
    finished = len(list(OUT.glob("*/summary.json")))
    batch.send_signal(stop)
    errors = batch.communicate(timeout=120)[1]
    wait_until(lambda: state_of(worker) in "XZ")
    if stop == signal.SIGINT:
        assert batch.returncode == 130
        assert "The same command resumes" in errors
        assert len(index_of(OUT)) == finished
    assert counts(analyze("in")) == f"{10 - finished} analysed, {finished} up to date, 0 failed"
    assert len({path.read_bytes() for path in OUT.glob("*/heart.wav")}) == 1


def test_a_worker_that_dies_fails_one_recording():
    batch, worker = start_and_freeze_midway(files=10)
    os.kill(worker, signal.SIGKILL)
    assert "the process analysing it died (Killed)" in batch.communicate(timeout=120)[1]
    assert batch.returncode == 1
    assert sorted(row["status"] for row in index_of(OUT)) == ["done"] * 9 + ["failed"]


def test_a_failed_write_leaves_no_result():
    save_patient("long.wav", seconds=60)
    save_patient("short.wav")
    limit = 1_000_000

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    done = analyze("long.wav", "short.wav", status=1, preexec_fn=small_disk)
    assert "long.wav: [Errno 27] File too large" in done.stderr
    assert sorted(os.listdir(OUT)) == ["index.csv", "short"]


def test_progress_shows_only_on_a_terminal():
    save_patient("a.wav")
    assert analyze("a.wav").stderr == ""
    screen, terminal = pty.openpty()
    size = struct.pack("4H", 24, 80, 0, 0)
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, size)
    subprocess.run([*COMMAND, "analyze", "a.wav", "--out", OUT], stderr=terminal, check=True)
    os.set_blocking(screen, False)
    assert b"0/1" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def imported_by(*words):
    done = cardiosep(*words, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    return {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


def test_only_what_is_needed_is_imported():
    save_patient("a.wav")
    modules = imported_by("analyze", "a.wav", "--out", OUT)
    assert "numpy" in modules
    assert not modules & {"scipy", "matplotlib", "jinja2", "PIL", "distributed", "aiohttp"}
    assert "numpy" not in imported_by("--help")
    assert "scipy" not in imported_by("analyze", "--help")


def test_the_demo_writes_a_report_each_time():
    for _ in range(2):
        assert "simulated-patient/report.html" in cardiosep("demo").stdout
    assert "<audio" in Path("demo-output/simulated-patient/report.html").read_text()

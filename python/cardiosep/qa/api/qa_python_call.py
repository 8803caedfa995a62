"""What a newcomer hands to the Python call, and what help and editors say of it."""

import inspect
import io
import pydoc
import re
import runpy
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import save_patient
from gnuradio import cardiosep, gr
from scipy.io import loadmat, savemat, wavfile

MIXTURE = cardiosep.simulate(8, 4000).mixture
RESULT = cardiosep.analyze(MIXTURE, 4000)


@pytest.mark.parametrize("rate", [4000.0, np.uint16(4000)])
def test_samples_and_a_rate_as_loadmat_gives_them(rate, tmp_path):
    savemat(tmp_path / "a.mat", {"x": MIXTURE, "fs": rate})
    variables = loadmat(tmp_path / "a.mat")
    assert cardiosep.analyze(variables["x"], variables["fs"]).summary == RESULT.summary


def test_an_open_file_of_any_kind(tmp_path):
    soundfile.write(tmp_path / "a.wav", MIXTURE, 4000, "FLOAT")
    savemat(matlab := io.BytesIO(), {"x": MIXTURE, "fs": 4000})
    table = "pcg\n" + "\n".join(map(repr, MIXTURE.tolist()))
    with (tmp_path / "a.wav").open("rb") as on_disk, (tmp_path / "a.wav").open() as as_text:
        for file in (on_disk, as_text, matlab, io.StringIO(table)):
            assert cardiosep.analyze(file, 4000).heart_rate_bpm == RESULT.heart_rate_bpm


def wav_in_memory():
    wavfile.write(file := io.BytesIO(), 4000, MIXTURE)
    return file


def read_by_scipy():
    return wavfile.read(wav_in_memory())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cardiosep.analyze(*read_by_scipy()), "swapped"),
        (lambda: cardiosep.analyze(4000, "a.wav"), "swapped"),
        (lambda: cardiosep.analyze(read_by_scipy()), "pair of samples and their rate"),
        (lambda: cardiosep.analyze(["a.wav", "b.wav"]), "one file, not a list"),
        (lambda: cardiosep.analyze(iter(["a.wav"])), "one file, not a list"),
        (lambda: cardiosep.analyze(cardiosep.simulate(1)), "patient.mixture"),
        (lambda: cardiosep.analyze(soundfile.SoundFile(wav_in_memory())), "give its name"),
        (lambda: cardiosep.analyze({"x": MIXTURE}, 4000), "one of its arrays"),
        (lambda: cardiosep.analyze(MIXTURE, "4000"), "one number"),
        (lambda: cardiosep.analyze(MIXTURE, MIXTURE), "one number"),
        (lambda: cardiosep.analyze(MIXTURE, fs=4000), "did you mean sample_rate"),
        (lambda: cardiosep.analyze(MIXTURE, 4000, metod="rolloff"), "did you mean method"),
        (lambda: cardiosep.analyze("a.wav", chanel=1), "did you mean channel"),
        (lambda: cardiosep.analyzer(8000, nose=True), "did you mean noise"),
        (lambda: cardiosep.simulate(5, heart_rate=80), "did you mean heart_bpm"),
        (lambda: cardiosep.nmf_separator(component=3), "did you mean components"),
        (lambda: cardiosep.clusters_separator(zzz=1), "the options are .*online"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_a_wrong_value_is_named():
    with pytest.raises(ValueError, match="noise must be True or False"):
        cardiosep.analyze(MIXTURE, 4000, noise="False")
    with pytest.raises(ValueError, match=r"ends at 8\.0 s"):
        RESULT.plot(20, 30)
    with pytest.raises(ValueError, match="min_bpm"):
        cardiosep.analyzer().set_min_bpm(250)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert RESULT.save("~/mine") == tmp_path / "mine"
    assert len(cardiosep.analyze("~/mine/heart.wav").heart) == len(MIXTURE)
    graph = gr.top_block()
    graph.connect(
        cardiosep.recording_source("~/mine/heart.wav"), cardiosep.recording_sink("~/a.wav")
    )
    graph.run()
    assert soundfile.info(tmp_path / "a.wav").frames == len(MIXTURE)


def test_a_result_is_one_line():
    assert re.fullmatch(
        r"<Analysis of 8.0 s at 4000 Hz: heart rate 7\d\.\d, .{9,70}>", repr(RESULT)
    )


def test_help_lists_every_name_and_each_block_s_parameters(root):
    tool = runpy.run_path(root / "tools/update_stub.py")
    page = pydoc.render_doc(cardiosep, renderer=pydoc.plaintext)
    assert {"analyze", "simulate", *tool["block_names"]()} <= set(
        re.findall(r"\w+", page.split("PACKAGE")[0])
    )
    for name in ("guide", "nmf_separator", "residual", "simulated_patient"):
        block = getattr(cardiosep, name)
        assert list(inspect.signature(block).parameters) == [
            each["name"] for each in block.declared
        ]
        assert "*arguments" not in pydoc.render_doc(block)
    assert tool["stub"]() == tool["STUB"].read_text(), "run ./gr-cardiosep grc"


def test_mypy_knows_the_installed_package_and_passes_the_manual(root, tmp_path):
    mypy = root / ".venv-lint/bin/mypy"
    if not mypy.exists():
        pytest.skip("needs the mypy that `./gr-cardiosep lint` installs")
    for page in [*root.glob("*.md"), *root.glob("docs/*.md")]:
        if examples := re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S):
            (tmp_path / f"{page.stem.replace('-', '_')}.py").write_text("".join(examples))
    (tmp_path / "wrong.py").write_text(
        "from gnuradio import cardiosep\n"
        "cardiosep.analyze('a.wav', metod='x')\n"
        "cardiosep.analyze('a.wav').hart\n"
        "cardiosep.hr_estimator(hop='x')\n"
    )
    flags = [
        "--python-executable",
        sys.executable,
        "--ignore-missing-imports",
        "--cache-dir",
        "/dev/null",
    ]
    done = subprocess.run(
        [mypy, *flags, "."], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert re.findall(r"^(\S+) error", done.stdout, re.M) == [
        f"wrong.py:{line}:" for line in (2, 3, 4)
    ], done.stdout


def test_a_saved_report_is_of_the_result_beside_it(tmp_path):
    RESULT.save(tmp_path, report=True)
    assert f"<b>{RESULT.heart_rate_bpm:.0f}" in (RESULT.save(tmp_path) / "report.html").read_text()
    cardiosep.analyze(MIXTURE[:9999], 4000).save(tmp_path, overwrite=True)
    assert not (tmp_path / "report.html").exists()


def test_the_plot_can_add_the_input_and_its_spectrogram():
    tone = 0.2 * np.sin(2 * np.pi * 500 * np.arange(8000) / 4000)
    axes = cardiosep.analyze(tone, 4000).plot(0.5, 1, input=True, spectrogram=True).axes
    np.testing.assert_allclose(axes[0].lines[0].get_ydata(), tone[2000:4000], atol=1e-6)
    [mesh] = axes[3].collections
    levels = mesh.get_array().reshape(-1, mesh.get_coordinates().shape[1] - 1)
    assert mesh.get_coordinates()[levels.mean(axis=1).argmax(), 0, 1] == pytest.approx(500, abs=16)


SHOWS_A_PLOT = """
import os
os.environ.update(MPLBACKEND="Qt5Agg", QT_QPA_PLATFORM="offscreen")
from PyQt5 import QtCore, QtWidgets
from gnuradio import cardiosep
application = QtWidgets.QApplication([])
figure = cardiosep.analyze(cardiosep.simulate(3).mixture, 8000).plot()
QtCore.QTimer.singleShot(0, lambda: (print(figure.canvas.isVisible()), application.quit()))
figure.show()
"""


def test_a_plot_shows_in_a_window():
    assert (
        subprocess.check_output([sys.executable, "-c", SHOWS_A_PLOT], text=True, timeout=120)
        == "True\n"
    )


def test_the_command_without_a_folder_prints_the_rates_and_writes_nothing(tmp_path):
    save_patient(tmp_path / "a.wav", heart_bpm=90)
    done = command("analyze", "a.wav", "absent.wav", cwd=tmp_path, status=1)
    assert float(done.stdout.splitlines()[1].split()[2]) == pytest.approx(90, rel=0.03)
    assert "absent.wav" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.wav"]
    assert "needs --out" in command("analyze", "a.wav", "--report", cwd=tmp_path, status=2).stderr

"""The example flowgraphs compile with grcc and run; every block has a usable GRC file."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
import yaml
from gnuradio import cardiosep, gr
from netns import in_namespace

QA = Path(__file__).parents[1]
WATCHER = QA / "support" / "watch_window.py"


@pytest.fixture
def run(root, tmp_path):
    blocks = {"GRC_BLOCKS_PATH": str(root / "grc"), "HOME": str(tmp_path)}
    environment = {**os.environ, **blocks, "QT_QPA_PLATFORM": "offscreen"}
    # A sound card that takes anything.
    (tmp_path / ".asoundrc").write_text("pcm.!default { type null }\n")
    environment["GR_CONF_AUDIO_AUDIO_MODULE"] = "alsa"

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def compiled(run, flowgraph):
    run(sys.executable, shutil.which("grcc"), "-o", ".", flowgraph)
    return f"{flowgraph.stem}.py"


RELEASES = ["released_0_1_0", "released_0_2_0"]
since_0_2_0 = pytest.mark.parametrize("examples", ["today's", *RELEASES[1:]], indirect=True)


@pytest.fixture(params=["today's", *RELEASES])
def examples(request, root):
    return root / "examples" if request.param == "today's" else QA / request.param


def test_separate_file(run, examples, tmp_path):
    mixture = cardiosep.simulate(6, 4000).mixture
    soundfile.write(tmp_path / "chest.wav", mixture, 4000, "FLOAT")
    run(
        sys.executable,
        compiled(run, examples / "separate_file.grc"),
        *["--samp-rate", "4000"] * (examples.name == "released_0_1_0"),
    )
    expected = cardiosep.analyze(mixture, 4000)
    for name in ("heart", "lung"):
        written = soundfile.read(tmp_path / f"{name}.wav")[0]
        np.testing.assert_allclose(written, getattr(expected, name), atol=1e-6)


def test_simulated_patient(run, examples):
    script = compiled(run, examples / "simulated_patient.grc")
    shown = run(sys.executable, WATCHER, script, "rate", "0")
    assert float(shown.split()[-1]) == pytest.approx(72, rel=0.05)


def test_live_stethoscope(run, examples, tmp_path):
    soundfile.write(tmp_path / "chest.wav", cardiosep.simulate(30, heart_bpm=90).mixture, 8000)
    script = compiled(run, examples / "live_stethoscope.grc")
    shown = run(*in_namespace([sys.executable, WATCHER, script, "analyzer", "2", "chest.wav"]))
    assert float(shown.split()[-1]) == pytest.approx(90, rel=0.05)


SHOWS_THE_WORDS = """
import runpy, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
name, *words = sys.argv[1:]
window = runpy.run_path(f"{name}.py")[name]()
window.start()
deadline, shown = time.monotonic() + 100, set()
while not set(words) <= shown and time.monotonic() < deadline:
    application.processEvents()
    time.sleep(0.05)
    shown = {label.text() for label in window.display.qwidget().findChildren(Qt.QLabel)}
print(shown, flush=True)
window.stop()
window.wait()
import os; os._exit(0)  # as in watch_window.py
"""


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("describe_murmur", ["Murmur heard: systolic", "Rhythm steady"]),
        ("mark_lung_sounds", ["Wheeze/crackles: wheeze"]),
    ],
)
def test_the_examples_that_describe(name, words, run, root):
    compiled(run, root / f"examples/{name}.grc")
    shown = run(sys.executable, "-c", SHOWS_THE_WORDS, name, *words)
    assert all(repr(each) in shown for each in words)


def test_headless_script(run, examples):
    last = run(sys.executable, examples / "headless.py").splitlines()[-1]
    assert float(last.split()[2]) == pytest.approx(96, rel=0.03)


@since_0_2_0
@pytest.mark.parametrize(
    ("name", "block"),
    [("first", "analyzer"), ("play_file", "analyzer"), ("compare_methods", "guided")],
)
def test_stock_widgets_show_the_rate(name, block, run, examples, tmp_path):
    soundfile.write(tmp_path / "chest.wav", cardiosep.simulate(30, 4000).mixture, 4000)
    shown = run(sys.executable, WATCHER, compiled(run, examples / f"{name}.grc"), block, "2")
    assert float(shown.split()[-1]) == pytest.approx(72, rel=0.07)


@pytest.mark.parametrize(("sections", "bpm"), [(1, 72), (3, 90), (4, 110)])
def test_the_tutorial_works_from_its_own_words(sections, bpm, run, root, tmp_path):
    soundfile.write(
        tmp_path / "chest.wav", cardiosep.simulate(30, 44100, heart_bpm=110).mixture, 44100
    )
    run(sys.executable, QA / "support/tutorial.py", root / "docs/first-flowgraph.md", str(sections))
    script = compiled(run, tmp_path / "first.grc")
    for _ in range(2 if sections == 3 else 1):
        shown = run(sys.executable, WATCHER, script, "cardiosep_analyzer_0", "2")
        assert float(shown.split()[-1]) == pytest.approx(bpm, rel=0.07)
    assert (tmp_path / "results/rates.csv").exists() == (sections > 2)


SLIDES_OUT_OF_RANGE = """
import runpy
from PyQt5 import Qt
application = Qt.QApplication([])
window = runpy.run_path("first.py")["first"]()
print([label.text() for label in window.display.qwidget().findChildren(Qt.QLabel)])
window.findChild(Qt.QSlider).setValue(0)
print("still here")
"""


def test_a_slider_past_the_range_is_logged_and_no_rate_is_no_number(run, root, tmp_path):
    flowgraph = yaml.safe_load((root / "examples/first.grc").read_text())
    patient = flowgraph["blocks"][0]
    slider = {"name": "bpm", "id": "variable_qtgui_range", "parameters": {"start": "5"}}
    flowgraph["blocks"].append(slider | {"states": dict(patient["states"])})
    patient["parameters"]["heart_bpm"] = "bpm"
    (tmp_path / "first.grc").write_text(yaml.safe_dump(flowgraph, sort_keys=False))
    compiled(run, tmp_path / "first.grc")
    printed = run(sys.executable, "-c", SLIDES_OUT_OF_RANGE)
    assert "'No heart rate', 'waiting'" in printed
    assert "heart_bpm" in printed and "last good value" in printed and "still here" in printed


def test_no_callback_of_any_block_can_end_the_window(root):
    for block in block_files(root):
        for language in ("templates", "cpp_templates"):
            assert all(
                "set_or_log(" in each for each in block.get(language, {}).get("callbacks", [])
            )


@since_0_2_0
def test_take_noise_out(run, examples, tmp_path):
    mixture = cardiosep.simulate(6).mixture
    soundfile.write(tmp_path / "chest.wav", mixture, 8000, "FLOAT")
    run(sys.executable, compiled(run, examples / "take_noise_out.grc"), "--folder", "parts")
    for name, expected in cardiosep.analyze(mixture, 8000, noise=True).parts.items():
        np.testing.assert_allclose(
            soundfile.read(tmp_path / f"parts/{name}.wav")[0], expected, atol=0.005
        )


def test_the_grc_files_follow_the_declarations(root):
    updated = runpy.run_path(root / "tools/update_grc.py")["updated"]
    for block in block_files(root):
        assert updated(block) == block, "run ./gr-cardiosep grc"


def block_files(root):
    return [yaml.safe_load(path.read_text()) for path in sorted((root / "grc").glob("*.yml"))]


def test_every_block_has_a_grc_file_that_documents_each_parameter(root):
    described = block_files(root)
    makes = " ".join(block["templates"]["make"] for block in described)
    for name in dir(cardiosep):
        value = getattr(cardiosep, name)
        is_block = isinstance(value, type) and (
            hasattr(value, "to_basic_block") or issubclass(value, gr.hier_block2)
        )
        assert not is_block or name == "python_block" or f"cardiosep.{name}(" in makes, name
    for block in described:
        text = block["documentation"].lower()
        for parameter in block.get("parameters", []):
            assert parameter["label"].lower().split(" (")[0] in text, (block["id"], parameter["id"])

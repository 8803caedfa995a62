"""`cardiosep doctor` on installations that are really broken, one way at a time."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from commands import COMMAND, cardiosep
from gnuradio.cardiosep.installation import checkup
from gnuradio.cardiosep.installation.companion import PACKAGE
from netns import in_namespace


@pytest.fixture(autouse=True)
def new_user(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in list(os.environ):
        if name.startswith(("XDG_", "GRC_")):
            monkeypatch.delenv(name)


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of the package to damage, which the command then uses."""
    folder = shutil.copytree(PACKAGE, tmp_path / "site" / "gnuradio" / "cardiosep")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    return folder


def fault_of(done):
    (fault,) = re.findall(r"^FAULT +(.*)\n +mend: +(.*)", done.stdout, re.MULTILINE)
    return fault


def test_blocks_missing_from_grc_are_added_and_stale_ones_noticed(tmp_path, monkeypatch):
    monkeypatch.setenv("GR_CONF_GRC_GLOBAL_BLOCKS_PATH", str(tmp_path / "none"))
    fault, mend = fault_of(cardiosep("doctor", status=1))
    assert "not on its block path" in fault
    assert mend.endswith("doctor --add-to-grc")
    assert "finds the blocks" in cardiosep("doctor", "--add-to-grc").stdout
    next(tmp_path.rglob("cardiosep_guide.block.yml")).write_text("id: cardiosep_guide")
    assert "another version" in fault_of(cardiosep("doctor", status=1))[0]


def test_an_interpreter_without_gnu_radio(tmp_path, copy):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)

    def run(*words):
        command = [tmp_path / "bare/bin/python", *COMMAND[1:], *words]
        return subprocess.run(command, capture_output=True, text=True)

    assert "-m venv --system-site-packages" in run("doctor").stdout
    assert "apt install python3-soundfile" in run("doctor").stdout
    failed = run("analyze", "a.wav", "--out", tmp_path / "out")
    assert failed.returncode == 1
    assert "Traceback" not in failed.stderr
    assert "cardiosep doctor" in failed.stderr


def test_a_numpy_that_gnu_radio_cannot_use(copy):
    (copy.parents[1] / "numpy").mkdir()
    (copy.parents[1] / "numpy/__init__.py").write_text("__version__ = '9.0'")
    fault, mend = fault_of(cardiosep("doctor", status=1))
    assert "does not work with 9.0" in fault
    assert "pip uninstall numpy" in mend


def test_blocks_built_with_another_pybind11(copy):
    native = next(copy.glob("native*.so"))
    native.write_bytes(re.sub(rb"(__pybind11_internals_v)\d", rb"\g<1>0", native.read_bytes()))
    fault, mend = fault_of(cardiosep("doctor", status=1))
    assert "the blocks use v0" in fault
    assert "pybind11-dev" in mend


def test_blocks_that_do_not_load(copy):
    next(copy.glob("native*.so")).write_bytes(b"")
    assert "do not load" in fault_of(cardiosep("doctor", status=1))[0]


def test_the_multicast_route():
    def said(*before):
        code = f"from {checkup.__name__} import check_multicast as check; print(check())"
        command = in_namespace([*before, sys.executable, "-c", code])
        return subprocess.check_output(command, text=True)

    assert "routed through lo" in said()
    assert "ip route add 224.0.0.0/4" in said("unshare", "--net")

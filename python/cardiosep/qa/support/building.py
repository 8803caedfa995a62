"""Building C++ in tests."""

import fcntl
import os
import subprocess
from pathlib import Path

import pytest
from gnuradio.cardiosep import native
from netns import ROOT


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=550, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(project, folder, *settings, target="all"):
    run("cmake", "-S", project, "-B", folder, *settings)
    run("cmake", "--build", folder, "--target", target, "--parallel", min(os.cpu_count(), 4))
    return folder


def built(project, program, *settings):
    """Builds a sanitized project, in a folder that lasts from one test run to the next."""
    folder = ROOT / "build-sanitized" / Path(program).name
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:  # tests run side by side
        fcntl.flock(lock, fcntl.LOCK_EX)
        return build(ROOT / project, folder, *settings, target=Path(program).name) / program


def installed_prefix():
    """Where the copy under test has its C++ libraries. A wheel has none, and the test skips."""
    for folder in Path(native.__file__).resolve().parents:
        if (folder / "include/cardiosep/engine.h").exists():
            return folder
    pytest.skip("this installation has no C++ headers")


def build_against_it(project, folder):
    strict = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
    return build(project, folder, f"-DCMAKE_PREFIX_PATH={installed_prefix()}", strict)

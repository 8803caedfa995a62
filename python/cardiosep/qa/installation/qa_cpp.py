"""The installed C++ libraries, as a program and GRC's C++ output use them."""

import os
import re
import shutil
import sys

import numpy as np
import pytest
import yaml
from building import build, build_against_it, built, installed_prefix, run
from conftest import ROOT
from gnuradio import cardiosep
from gnuradio.cardiosep.data import GUIDE_WEIGHTS

MIXTURE = cardiosep.simulate(30, 4000).mixture


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    return build_against_it(ROOT / "examples/cpp", tmp_path_factory.mktemp("examples"))


def test_the_engine_passes_its_tests_under_sanitizers():
    flags = "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
    settings = ("CARDIOSEP_KERNELS_ONLY=ON", "CMAKE_BUILD_TYPE=None", f"CMAKE_CXX_FLAGS={flags}")
    tests = built(".", "lib/tests/engine_tests", *(f"-D{each}" for each in settings))
    assert " 0 failed" in run(tests)


def test_the_engine_needs_no_gnu_radio_lapack_or_openmp(examples):
    [library] = re.findall(
        r"=> (\S+libcardiosep-engine\S+)", run("ldd", examples / "analyze_stream")
    )
    needed = run("readelf", "--dynamic", library) + run("nm", "-D", "--undefined-only", library)
    assert "fftw" in needed
    assert not re.findall("gnuradio|volk|lapack|blas|gomp|dlsym", needed, re.IGNORECASE)


@pytest.mark.parametrize(
    "samples",
    [MIXTURE, MIXTURE.clip(-0.1, 0.1), 0 * MIXTURE, np.where(MIXTURE > 0.3, np.nan, MIXTURE)],
    ids=["clean", "clipped", "zeros", "NaN"],
)
def test_a_program_gets_the_summary_that_python_gets(samples, examples, tmp_path):
    samples.tofile(tmp_path / "floats")
    with (tmp_path / "floats").open() as floats:
        printed = run(examples / "analyze_stream", 4000, stdin=floats).splitlines()
    summary = cardiosep.analyze(samples, 4000).summary
    for key in ("format_version", "method", "beats", "duration_s", "notice"):
        del summary[key]
    warnings = [f"warning: {text}" for text in summary.pop("warnings")]
    figures = [
        f"{key}: {value if isinstance(value, str) else format(value, 'g')}"
        for key, value in summary.items()
        if value is not None
    ]
    assert printed[30:] == figures + warnings


def test_the_example_flowgraph_finds_the_rate(examples):
    assert float(run(examples / "flowgraph").split()[-1]) == pytest.approx(72, rel=0.03)


@pytest.mark.parametrize("package", ["cardiosep", "gnuradio-cardiosep"])
def test_a_package_is_not_taken_for_a_later_version(package, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.18)\nproject(a C CXX)\n"
        f"find_package({package} 0.99 REQUIRED)"
    )
    with pytest.raises(AssertionError, match=f"version: {cardiosep.__version__}"):
        build(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={installed_prefix()}")


def program_of(flowgraph, folder):
    (folder / "chain.grc").write_text(yaml.safe_dump(flowgraph))
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(ROOT / "grc"), "HOME": str(folder)}
    run(sys.executable, shutil.which("grcc"), "-o", folder, folder / "chain.grc", env=environment)
    prefix = f"-DCMAKE_PREFIX_PATH={installed_prefix()}"
    return build(folder / "default_chain", folder / "build", prefix) / "default_chain"


def default_chain():
    return yaml.safe_load((ROOT / "examples/cpp/default_chain.grc").read_text())


def test_grc_builds_and_runs_the_default_chain_in_cpp(tmp_path):
    flowgraph, weights = default_chain(), tmp_path / 'it\'s "True" é\\.weights'
    shutil.copy(GUIDE_WEIGHTS, weights)
    [guide] = [block for block in flowgraph["blocks"] if block["name"] == "guide"]
    guide["parameters"]["weights"] = str(weights)
    [patient] = [block for block in flowgraph["blocks"] if block["name"] == "patient"]
    patient["parameters"]["heart_bpm"] = "2/3 * 108"
    printed = run(program_of(flowgraph, tmp_path)).splitlines()
    for kind, bpm in (("heart_rate", 72), ("breathing_rate", 15)):
        [final] = [line for line in printed if kind in line and "(final . #t)" in line]
        assert float(re.search(r"\(bpm \. ([\d.]+)", final)[1]) == pytest.approx(bpm, rel=0.05)
    assert sum("S1" in line for line in printed) == pytest.approx(36, abs=1)


def test_the_other_blocks_compile_in_cpp_too(tmp_path):
    flowgraph = default_chain()
    for name, kind, parameters, source in (
        ("udp", "cardiosep_udp_multicast_source", {"s32_gain": "heart_bpm"}, None),
        ("floats", "cardiosep_int16_converter", {}, ["udp", "0"]),
        ("faster", "cardiosep_resampler", {}, ["floats", "0"]),
        ("ear", "cardiosep_earpiece", {"shift_hz": "heart_bpm"}, ["faster", "0"]),
        ("sink", "blocks_null_sink", {"type": "float"}, ["ear", "0"]),
        ("value", "cardiosep_reading_value", {}, ["rate", "rate"]),
        ("queue", "cardiosep_message_queue", {}, ["value", "out"]),
    ):
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        flowgraph["blocks"].append(
            {"name": name, "id": kind, "parameters": parameters, "states": states}
        )
        if source:
            flowgraph["connections"].append([*source, name, "0" if source[1] == "0" else "in"])
    assert "udp_multicast_source" in run("nm", program_of(flowgraph, tmp_path))

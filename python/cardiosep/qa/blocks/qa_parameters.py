"""Every parameter is checked, and has its flag, as it is declared."""

import gzip
import re
import subprocess
import sys

import pytest
from commands import cardiosep as command
from commands import save_patient, summary_of
from gnuradio import cardiosep
from gnuradio.cardiosep.cli import build_parser

NAN = float("nan")
WRONG = {
    "stft_windower": {"fft_size": [0, 500, 16384, -512], "hop": [0, -1, 257]},
    "inverse_stft": {"fft_size": [3], "hop": [0, 300]},
    "nmf_separator": {
        "sample_rate": [0, NAN],
        "fft_size": [100],
        "hop": [0],
        "components": [1, 129],
        "iterations": [0],
        "sparsity": [-1, NAN],
        "tolerance": [-0.1, 2],
        "window_s": [0, 601],
        "step_s": [0, 11],
        "cutoff_hz": [0, 4001],
        "heart_share": [1.1],
        "refinement": [-1],
        "threads": [0],
    },
    "hr_estimator": {
        "sample_rate": [399],
        "hop": [0],
        "min_bpm": [0, NAN],
        "max_bpm": [30, 1000],
        "window_s": [1, 16],
        "min_confidence": [2],
        "threshold": [-1],
        "min_periodicity": [2],
    },
    "beat_detector": {"sample_rate": [0], "min_confidence": [-1]},
    "conditioner": {"sample_rate": [0, 200000, NAN]},
    "residual": {"parts": [0, 9]},
    "analyzer": {"sample_rate": [0], "min_bpm": [5], "min_confidence": [3]},
    "simulated_patient": {
        "sample_rate": [0],
        "heart_bpm": [10, 300],
        "variability": [1],
        "breaths_per_min": [-1],
        "lung_level": [11],
        "murmur": [2],
        "noise": [-1],
        "duration_s": [-1, NAN],
    },
}


@pytest.mark.parametrize("block", WRONG)
def test_the_error_names_the_parameter_and_its_range(block):
    for name, values in WRONG[block].items():
        for value in values:
            with pytest.raises(ValueError, match=rf"^{name}.* from [\d.]+ to [\d.e+]+, not "):
                getattr(cardiosep, block)(**{name: value})


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(ValueError, match="method must be one of guided, rolloff"):
        cardiosep.analyzer(method="best")


@pytest.mark.parametrize("text", ["all", "clusters", "guided"])
def test_a_text_option_is_not_taken_for_a_file_of_that_name(text, tmp_path):
    save_patient(tmp_path / "a.wav", seconds=3)
    (tmp_path / text).write_text("notes")
    command("analyze", "a.wav", "--out", ".", "--method", "clusters", "--vote", "all", cwd=tmp_path)
    assert summary_of(tmp_path / "a")["method"] == "clusters"


def test_every_setting_has_its_flag_and_every_flag_its_help_page_and_completion(root, tmp_path):
    pytest.importorskip("shtab")
    subprocess.run([sys.executable, root / "tools/write_command_help.py", tmp_path], check=True)
    page = (
        gzip.decompress((tmp_path / "man/man1/cardiosep.1.gz").read_bytes())
        .decode()
        .replace("\\-", "-")
    )
    ask = (
        'source "$0"; COMP_WORDS=(cardiosep $1 --); COMP_CWORD=2; _shtab_cardiosep; echo '
        '"${COMPREPLY[@]}"'
    )
    for name, parser in build_parser()[1].items():
        flags = set(re.findall(r"--[a-z-]+", parser.format_usage()))
        script = tmp_path / "bash-completion/completions/cardiosep"
        assert flags <= set(
            subprocess.check_output(["bash", "-c", ask, script, name], text=True).split()
        )
        assert all(flag in page for flag in flags)
        if name in ("analyze", "listen"):
            assert {f"--{field.replace('_', '-')}" for field in vars(cardiosep.Settings())} <= flags

"""What a notebook does with a result."""

import io
import os
import sys

import numpy as np
import pytest
import soundfile
from browser import PHONE, chromium, console_errors
from commands import cardiosep as command
from commands import save_patient, summary_of, wait_until
from gnuradio import cardiosep

MIXTURE = cardiosep.simulate(12).mixture


@pytest.fixture(scope="module")
def result():
    return cardiosep.analyze(MIXTURE, 8000, noise=True)


def test_a_file_is_saved_as_the_command_would_write_it(tmp_path):
    save_patient(tmp_path / "a.flac")
    command("analyze", tmp_path / "a.flac", "--out", tmp_path)
    cardiosep.analyze(str(tmp_path / "a.flac")).save(tmp_path / "saved")
    for name in ("heart.wav", "lung.wav", "rates.csv", "beats.csv", "sounds.csv", "summary.json"):
        assert (tmp_path / "saved" / name).read_bytes() == (tmp_path / "a" / name).read_bytes()


@pytest.mark.parametrize(
    ("kind", "scale"), [(np.int16, 2**15), (np.int32, 2**31), (np.int64, 2**15)]
)
def test_integers_are_saved_so_that_they_play(kind, scale, tmp_path):
    cardiosep.analyze((MIXTURE * scale).astype(kind), 8000).save(tmp_path)
    saved = sum(soundfile.read(tmp_path / name)[0] for name in ("heart.wav", "lung.wav"))
    np.testing.assert_allclose(saved, MIXTURE, atol=1e-4)


def test_saving_keeps_another_result_unless_told(result, tmp_path):
    result.save(tmp_path)
    result.save(tmp_path)
    other = cardiosep.analyze(MIXTURE[:40000], 8000)
    with pytest.raises(FileExistsError, match="overwrite=True"):
        other.save(tmp_path)
    other.save(tmp_path, overwrite=True)
    assert summary_of(tmp_path)["duration_s"] == 5
    assert not (tmp_path / "noise.wav").exists()


def test_the_plot_is_a_figure_of_that_stretch(result):
    figure = result.plot(2, 5)
    figure.savefig(io.BytesIO())
    assert figure.axes[0].get_xlim() == (2, 5)
    assert len(figure.axes) > len(result.parts)


def test_tables_have_their_column_names(result):
    pandas = pytest.importorskip("pandas")
    assert list(pandas.DataFrame(result.beats)) == ["time_s", "sound", "confidence"]
    assert list(pandas.DataFrame(result.rates)) == [
        "time_s",
        "heart_rate_bpm",
        "confidence",
        "breathing_rate_bpm",
    ]


def test_the_display_has_the_rate_a_plot_and_players(result, tmp_path):
    (tmp_path / "a.html").write_text('<meta charset="utf-8">' + result._repr_html_())
    with chromium(PHONE) as browser:
        browser.get((tmp_path / "a.html").as_uri())
        assert f"{result.heart_rate_bpm:.0f}" in browser.find_element("tag name", "body").text
        assert browser.execute_script("return document.images[0].naturalWidth") > 300
        lengths = "return [...document.querySelectorAll('audio')].map(player => player.duration)"
        wait_until(lambda: browser.execute_script(lengths) == [12] * 3)
        assert console_errors(browser) == []


@pytest.mark.parametrize("folder", ["examples", "python/cardiosep/qa/released_0_2_0"])
def test_the_example_notebook_runs(folder, root, tmp_path, monkeypatch):
    nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))
    monkeypatch.setenv(
        "PATH", os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    )
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(root / folder / "first_analysis.ipynb", 4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)
    shown = [
        output.data
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if "data" in output
    ]
    assert "<audio" in shown[0]["text/html"]
    assert "image/png" in shown[1]
    assert float(shown[-1]["text/plain"]) == pytest.approx(84, rel=0.04)

"""What was written or stored with a release keeps working. qa_examples.py runs its flowgraphs."""

import dataclasses
import importlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import index_of, save_patient, summary_of
from flowgraphs import frames_of, run_block
from format_1 import format_1_weights
from gnuradio import cardiosep
from gnuradio.cardiosep.report import write_report

FIRST, SECOND = RELEASES = [Path(__file__).parents[1] / f"released_0_{minor}_0" for minor in (1, 2)]
# As those releases computed them.
OUTPUTS, SECOND_OUTPUTS = (np.load(release / "outputs.npz") for release in RELEASES)
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_the_simulated_patient_gives_the_same_samples():
    np.testing.assert_allclose(cardiosep.simulate(6).mixture[::97], OUTPUTS["patient"], atol=1e-6)
    fast = cardiosep.simulate(6, 4000, heart_bpm=150, murmur=0.6, seed=3)
    np.testing.assert_allclose(fast.mixture[::97], OUTPUTS["fast_patient"], atol=1e-6)
    sounds = {
        "s2_fade": 0.5,
        "s3": 0.4,
        "s4": 0.3,
        "diastolic_murmur": 0.5,
        "continuous_murmur": 0.3,
    }
    ill = cardiosep.simulate(6, 4000, heart_bpm=130, irregularity=0.5, **sounds)
    np.testing.assert_allclose(ill.mixture[::97], SECOND_OUTPUTS["patient"], atol=1e-6)


def test_weights_of_format_1_give_the_same_answers(tmp_path):
    (weights := tmp_path / "old").write_bytes(format_1_weights())
    mixture = cardiosep.simulate(6).mixture
    mask, states = run_block(cardiosep.guide(weights), frames_of(mixture), outputs=2).outputs
    np.testing.assert_allclose(mask[::25, :128:8], OUTPUTS["mask"], atol=2e-4)
    np.testing.assert_allclose(states[::5], OUTPUTS["states"], atol=2e-4)
    assert cardiosep.analyze(mixture, 8000, weights=str(weights)).heart.any()
    with pytest.raises(ValueError, match="noise"):
        cardiosep.analyze(mixture, 8000, weights=str(weights), noise=True)


def test_weights_of_format_2_give_the_same_answers():
    weights, mixture = SECOND / "guide.weights", cardiosep.simulate(6).mixture
    mask, states, noise = run_block(cardiosep.guide(weights), frames_of(mixture), outputs=3).outputs
    np.testing.assert_allclose(mask[::25, :128:8], SECOND_OUTPUTS["mask"], atol=2e-4)
    np.testing.assert_allclose(noise[::25, :128:8], SECOND_OUTPUTS["noise"], atol=2e-4)
    np.testing.assert_allclose(states[::5], SECOND_OUTPUTS["states"], atol=2e-4)
    result = cardiosep.analyze(mixture, 8000, weights=str(weights), noise=True)
    assert result.heart_rate_bpm == pytest.approx(
        summary_of(SECOND / "result")["heart_rate_bpm"], rel=0.01
    )


@each_release
def test_a_result_folder_opens_and_a_resumed_batch_renews_it(release, tmp_path):
    save_patient(tmp_path / "chest.wav", seconds=6)
    folder = shutil.copytree(release / "result", tmp_path / "chest")
    origin = json.loads((folder / "origin.json").read_text())
    (folder / "origin.json").write_text(json.dumps({**origin, "path": str(tmp_path / "chest.wav")}))
    for name in ("heart", "lung"):
        soundfile.write(folder / f"{name}.wav", getattr(cardiosep.simulate(6), name), 8000, "FLOAT")
    assert (
        f"<b>{summary_of(folder)['heart_rate_bpm']:.0f}"
        in write_report(folder, "chest").read_text()
    )

    assert "1 analysed" in command("analyze", tmp_path / "chest.wav", "--out", tmp_path).stdout
    assert summary_of(folder).keys() >= summary_of(release / "result").keys()
    for table in (release / "result").glob("*.csv"):
        assert list(index_of(folder, table.name)[0]) == list(index_of(table.parent, table.name)[0])
    assert (folder / "sounds.csv").exists()


@each_release
def test_modules_and_tuples_are_where_and_as_they_were(release):
    for name in (release / "modules.txt").read_text().split():
        importlib.import_module(f"gnuradio.cardiosep.{name}")
    from gnuradio.cardiosep.api import Beat, Simulation, analyze
    from gnuradio.cardiosep.settings import Settings

    assert (analyze, Settings) == (cardiosep.analyze, cardiosep.Settings)
    assert Beat._fields == ("time_s", "sound", "confidence")
    assert Simulation._fields == ("mixture", "heart", "lung", "beats")
    names = [field.name for field in dataclasses.fields(Settings)]
    assert names[:7] == [
        "method",
        "beats",
        "min_bpm",
        "max_bpm",
        "min_confidence",
        "weights",
        "online",
    ]
    assert names.index("iterations") == 20


def test_the_pipeline_and_the_classes_that_sum_up_still_work():
    from gnuradio.cardiosep.blocks.streams import chunk_source
    from gnuradio.cardiosep.flowgraphs.pipeline import Pipeline
    from gnuradio.cardiosep.notebook.memory import Memory
    from gnuradio.cardiosep.results.findings import Findings, MeanRate
    from gnuradio.cardiosep.results.rhythm import Rhythm
    from gnuradio.cardiosep.results.tables import rate_line

    mixture, memory, events = cardiosep.simulate(12).mixture, Memory(), []
    memory.event, expected = events.append, cardiosep.analyze(mixture, 8000)
    Pipeline(chunk_source([mixture]), 8000, cardiosep.Settings(), memory).run()
    np.testing.assert_array_equal(memory.whole("heart"), expected.heart)

    findings, rhythm = Findings(), Rhythm()
    assert [*filter(None, map(findings.add, events)), *findings.remaining_rows()] == expected.rates
    assert findings.summary(cardiosep.Settings(), 12, []) == expected.summary
    assert rate_line(expected.rates[0]) == "1,,0.00,\n"
    for beat in expected.beats:
        rhythm.add(*beat)
    assert rhythm.figures()["systole_s"] == expected.summary["systole_s"]
    mean = MeanRate(10)
    for event in filter(lambda each: each["kind"] == "heart_rate", events):
        mean.add(event)
    assert mean.result() == (expected.heart_rate_bpm, None)

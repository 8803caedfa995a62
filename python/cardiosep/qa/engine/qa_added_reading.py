"""A reading that is only a kernel and a row reaches every message, file and display."""

import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from browser import PHONE, chromium, console_errors
from building import build_against_it, run
from commands import cardiosep as command
from commands import index_of, save_patient, summary_of, wait_until
from gnuradio.cardiosep.engine.readings import READINGS
from gnuradio.cardiosep.live.rtp import packetise
from listening import listening, patient


@pytest.fixture(scope="module")
def added(tmp_path_factory):
    """The keywords that start a process whose table has the rows of added_readings.cc."""
    folder = build_against_it(
        Path(__file__).with_name("added_readings"), tmp_path_factory.mktemp("added")
    )
    return {"env": {**os.environ, "LD_PRELOAD": str(folder / "libadded_readings.so")}}


def test_the_files_tables_and_reports_of_a_batch(added, tmp_path):
    save_patient(tmp_path / "in/a.wav")
    soundfile.write(tmp_path / "in/zeros.wav", np.zeros(24000), 8000)
    words, out = (
        ("analyze", tmp_path / "in", "--out", tmp_path / "out", "--report"),
        tmp_path / "out",
    )
    command(*words)
    columns, rates = list(index_of(out)[0]), (out / "a/rates.csv").read_text()
    table = command(*words, **added).stdout

    heart, summary = soundfile.read(out / "a/heart.wav")[0], summary_of(out / "a")
    levels = 10 * np.log10((heart.reshape(8, -1) ** 2).mean(axis=1))
    written = [float(row["level_db"]) for row in index_of(out / "a", "levels.csv")]
    assert written == pytest.approx(levels, abs=0.06)
    assert summary["level_db"] == pytest.approx(levels[-1], abs=0.01)
    assert (summary["level_reason"], summary["volume"]) == (None, "loud")
    assert index_of(out / "a", "ticks.csv")[1] == {"time_s": "1.75", "sound": "tock"}
    assert (out / "a/rates.csv").read_text() == rates

    first, zeros = index_of(out)
    assert list(first) == [*columns, "level_db", "volume"]
    assert float(first["level_db"]) == summary["level_db"]
    assert "No heart level: only zeros" in zeros["notes"]
    assert re.search(rf"Level/dB +Volume.*\n.* {summary['level_db']:.1f} +loud", table)
    for page in (out / "a/report.html", out / "index.html"):
        assert f">{summary['level_db']:.0f}<" in page.read_text()
        assert ">loud<" in page.read_text()
    assert "Heart level, decibels over time" in (out / "a/report.html").read_text()


def test_the_python_call_and_a_flowgraph(added, root, tmp_path):
    script = f"""
import runpy, yaml
from gnuradio import blocks, cardiosep, gr

mixture = cardiosep.simulate(5).mixture
result = cardiosep.analyze(mixture, 8000)
result.save("saved")
assert f"{{result.summary['level_db']:.1f}} decibels" in result._repr_html_()
assert result.plot().axes[-1].get_ylabel() == "Decibels"

graph, analyzer, sink = gr.top_block(), cardiosep.analyzer(), cardiosep.result_sink("sunk", 8000)
value, queue = cardiosep.reading_value(), cardiosep.message_queue()
graph.connect(blocks.vector_source_f(mixture), analyzer, sink)
graph.connect((analyzer, 1), (sink, 1))
for port in ("level", "tick"):
    graph.msg_connect(analyzer, port, sink, "in")
graph.msg_connect(analyzer, "level", value, "in")
graph.msg_connect(value, "out", queue, "in")
graph.run()
assert queue.take()[-1] == ("rate", round(result.tables["levels.csv"][-1]["level_db"]))

updated = runpy.run_path("{root}/tools/update_grc.py")["updated"]
block = updated(yaml.safe_load(open("{root}/grc/cardiosep_analyzer.block.yml")))
assert [port["id"] for port in block["outputs"][-3:]] == ["level", "volume", "tick"]
"""
    run(sys.executable, "-c", script, cwd=tmp_path, **added)
    for name in ("levels.csv", "ticks.csv"):
        assert len(index_of(tmp_path / "saved", name)) == 5
        assert index_of(tmp_path / "saved", name) == index_of(tmp_path / "sunk", name)


@pytest.mark.parametrize(
    ("flags", "printed"),
    [
        ([], r"level -\d+ dB  volume loud"),
        (["--json"], r'"level_db": -\d+\.\d, "volume": "loud"'),
        (["--all"], r"Level/dB  Volume .*\n.* -\d+ +loud "),
    ],
    ids=["line", "JSON", "ward"],
)
def test_the_live_terminal_and_page(flags, printed, added, tmp_path):
    packets = iter(packet for _, packet in packetise([patient(120)], 8000))
    shown = "return [...document.querySelectorAll('[data-figure]')].map(cell => cell.textContent)"
    with listening(tmp_path, "--web", 0, *flags, **added) as listener, chromium(PHONE) as browser:
        browser.get(listener.page())

        def is_shown():
            listener.play([next(packets) for _ in range(25)], 0.02)
            on_page = " ".join(browser.execute_script(shown))
            return re.search(printed, listener.output()) and re.search(r" -\d+ .*loud$", on_page)

        wait_until(is_shown, 100)
        assert console_errors(browser) == []


def test_the_manual_explains_each_key_and_reason(root):
    manual = " ".join(page.read_text() for page in (root / "docs").glob("*.md"))
    for reading in READINGS.values():
        for words in (reading.kind, *reading.keys, *reading.reasons, *reading.files):
            assert f"`{words.split(':')[0]}`" in manual or f"## {words}" in manual

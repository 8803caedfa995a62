"""Wheezes and crackles, wherever a person reads them."""

import json
import re

import numpy as np
import pytest
import soundfile
from breaths import CRACKLES, WHEEZES, breathing
from browser import PHONE, chromium, console_errors
from commands import cardiosep as command
from commands import index_of, summary_of, text_of, wait_until
from gnuradio import cardiosep
from gnuradio.cardiosep.live.inputs import Piece
from gnuradio.cardiosep.live.monitor import COUNTERS
from gnuradio.cardiosep.live.patient import Patient
from gnuradio.cardiosep.live.rtp import packetise
from listening import listening, patient
from selenium.webdriver import ActionChains

NEVER_SAID = r"asthma|pneumonia|copd|fibrosis|disease|healthy|abnormal|clear lungs"
PLAYER = """
    const player = document.querySelector('audio[aria-label="lung"]'), { played } = player;
    return player.paused && played.length && [played.start(0), played.end(0)]
"""


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """The output folder, and what the command printed."""
    folder = tmp_path_factory.mktemp("breaths")
    hiss = np.random.default_rng(0).normal(size=80000)
    for name, samples in {"both": breathing(1, 1), "hiss": hiss, "plain": breathing()}.items():
        soundfile.write(folder / f"{name}.wav", samples, 8000, "FLOAT")
    flags = "--describe", "--report", "--labels", "audacity,circor"
    return folder / "out", command("analyze", folder, "--out", folder / "out", *flags).stdout


def test_the_table_the_index_and_its_page(batch):
    out, printed = batch
    rows = index_of(out)
    assert [row["added_sounds"] for row in rows] == ["both", "", "not heard"]
    assert float(rows[0]["wheeze_share"]) == pytest.approx(0.24, abs=0.05)
    assert "Wheezes and crackles not judged: no breathing heard" in rows[1]["notes"]
    assert "wheezes and crackles not judged: no breathing heard" in printed
    assert re.search(r"both\s+wheeze 2\d%\s+crackles \d+%", text_of(out / "index.html"))


def test_each_says_how_often_it_is_wrong_and_none_diagnoses(batch):
    out, printed = batch
    result, notice = (
        cardiosep.analyze(breathing(1), 8000, describe=True),
        summary_of(out / "both")["added_sounds_notice"],
    )
    notebook, plotted = (
        result._repr_html_().split("<img")[0],
        " ".join(result.plot().texts[0].get_text().split()),
    )
    pages = map(text_of, out.rglob("*.html"))
    for text in (printed, notebook, repr(result), plotted, (out / "index.csv").read_text(), *pages):
        assert notice in text and not re.search(NEVER_SAID, text, re.IGNORECASE)
    assert re.search(r"wheeze 2\d% of the time", notebook)


def test_audacity_s_labels_have_them_and_circor_s_do_not(batch):
    folder = batch[0] / "both"
    labels = [line.split("\t") for line in (folder / "labels.txt").read_text().splitlines()]
    assert [float(each[0]) for each in labels] == sorted(float(each[0]) for each in labels)
    listed = {
        (float(row["start_s"]), float(row["end_s"]), row["sound"])
        for row in index_of(folder, "lung_sounds.csv")
    }
    assert (
        {(float(a), float(b), text) for a, b, text in labels if text[0] != "S"} == listed != set()
    )
    assert set(np.loadtxt(folder / "states.tsv")[:, 2]) <= set(range(5))


def test_the_plot_shades_the_lung_sound():
    axes = cardiosep.analyze(breathing(1, 1), 8000, describe=True).plot(3, 9.2).axes[1]
    starts = {
        each.get_label(): [path.vertices[0, 0] for path in each.get_paths()]
        for each in axes.collections
    }
    assert starts["wheeze"] == pytest.approx([start for start, _ in WHEEZES[1:3]], abs=0.25)
    assert starts["crackles"] == pytest.approx([start for start, _ in CRACKLES[1:3]], abs=0.35)


@pytest.mark.parametrize(
    "clicked", [".lung .spectrogram .event.wheeze", ".event-list .wheeze", ".event.crackles"]
)
def test_a_click_in_the_report_plays_one_and_stops(batch, clicked):
    with chromium(PHONE) as browser:
        browser.get((batch[0] / "both/report.html").as_uri())
        target = browser.find_elements("css selector", clicked)[2]
        browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
        ActionChains(browser).move_to_element(target).click().perform()
        wait_until(lambda: browser.execute_script(PLAYER), 30)
        truth = (WHEEZES if "wheeze" in clicked else CRACKLES)[2]
        assert browser.execute_script(PLAYER) == pytest.approx(truth, abs=0.6)
        assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
        assert console_errors(browser) == []


def test_a_long_report_holds_the_part_with_them_and_shows_when_they_were(tmp_path):
    samples = np.r_[np.tile(breathing(), 4), breathing(1)]
    cardiosep.analyze(samples, 8000, describe=True).save(tmp_path, report=True)
    page = (tmp_path / "report.html").read_text()
    assert page.count('class="event wheeze"') == 6
    assert re.search(r'class="fill wheeze" d="([^"]*)', page)[1].count("M") == 6


@pytest.mark.parametrize("flags", [[], ["--json"], ["--all"]], ids=["line", "JSON", "ward"])
def test_the_live_terminal_page_and_folder(flags, tmp_path):
    packets = iter(packet for _, packet in packetise([patient(120, wheeze=0.7)], 8000))
    printed = {
        "": "wheeze/crackles: wheeze",
        "--json": '"sound": "wheeze"',
        "--all": r"Wheeze/crackles +Loss\n.* wheeze ",
    }["".join(flags)]
    arguments = "--describe", "--web", 0, "--out", tmp_path / "out", *flags
    with listening(tmp_path, *arguments) as listener, chromium(PHONE) as browser:
        browser.get(listener.page())

        def is_shown():
            listener.play([next(packets) for _ in range(25)], 0.02)
            on_page = browser.execute_script("return document.body.innerText")
            is_on_page = re.search(r"(?s)(?=.*had neither).*Wheezes and crackles\s+wheeze", on_page)
            is_marked = "--all" in flags or browser.find_elements(
                "css selector", '[data-lane="wheeze"] i'
            )
            return is_on_page and is_marked and re.search(printed, listener.output())

        wait_until(is_shown, 100)
        assert console_errors(browser) == []
        assert listener.end() == 0
    assert "had neither" in listener.errors()
    [path] = (tmp_path / "out").rglob("lung_sounds.csv")
    listed = [float(row["start_s"]) for row in index_of(path.parent, path.name)]
    assert listed and summary_of(path.parent)["wheeze_share"] > 0.1
    if "--json" in flags:
        lines = map(json.loads, listener.output().splitlines())
        told = [each["start_s"] for line in lines for each in line["lung_sounds"]]
        assert told == listed[: len(told)]


def test_live_nothing_of_the_patient_before_a_break_is_shown_after_it():
    stats = dict.fromkeys([*COUNTERS, "lost_s", "resumed_s", "silent_s"], 0)
    stats |= {"sender": "here", "sample_rate": 8000, "measured_sample_rate": 8000, "time_s": 9}
    bed = Patient(cardiosep.Settings(describe=True), stats, True, is_shown=True)
    before = bed.take(Piece(breathing(1)[:72000].astype(np.float32), [], stats, 0, False))
    assert before[0]["lung_sounds"] and bed.trace.since(0)["lung_sounds"]
    plain = breathing()[:48000].astype(np.float32)
    after = bed.take(Piece(plain, [], stats | {"time_s": 15}, 0, False, [(72000, 0, "restart")]))
    assert after and not any(status["lung_sounds"] for status in after)
    assert bed.trace.since(0)["lung_sounds"] == []

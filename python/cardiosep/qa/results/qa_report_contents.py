"""What the report and the page of reports say, of result folders whose contents are known."""

import html
import json
import re
from datetime import date

import numpy as np
import pytest
import soundfile
from browser import PHONE, chromium, console_errors
from commands import cardiosep, index_of, save_patient
from gnuradio.cardiosep import __version__, simulate
from gnuradio.cardiosep.batch.outcome import Outcome
from gnuradio.cardiosep.batch.overview import write_overview
from gnuradio.cardiosep.blocks.file_sinks import NOT_WIRED
from gnuradio.cardiosep.engine.readings import LEAD
from gnuradio.cardiosep.report import advice, write_report

RATE = 1000
ALWAYS = range(2, 3601)
MARKUP = '</script><b id="stray">&amp;'
LABELS_THEN_OUT = """
    const labels = [...document.querySelectorAll(".slot b")].filter(each => each.checkVisibility());
    const boxes = labels.map(each => each.getBoundingClientRect());
    document.querySelector("#close-up [data-action=out]").click();
    return boxes.map(box => [box.left, box.right, box.top, box.bottom]);
"""


def make_result(folder, seconds=12, s1_s=None, rated=ALWAYS, lung=0.1, **summary):
    """A tone of 80 ms at each S1, and an S2 0.2 s later. `rated` seconds have a heart rate."""
    folder.mkdir(exist_ok=True)
    s1_s = np.arange(0.5, seconds - 0.4, 0.5) if s1_s is None else s1_s
    heart = np.zeros(round(seconds * RATE) + 80)
    for time_s in s1_s:
        if time_s < seconds:
            heart[round(time_s * RATE) - 40 :][:80] = 0.5 * np.sin(np.arange(80) * 0.4)
    soundfile.write(folder / "heart.wav", heart[:-80], RATE, "FLOAT")
    noise = np.random.default_rng(0).normal(0, lung, len(heart) - 80)
    soundfile.write(folder / "lung.wav", noise, RATE, "FLOAT")
    sounds = [(t + after, name) for t in s1_s for after, name in ((0, "S1"), (0.2, "S2"))]
    tables = {
        "beats.csv": ["time_s,sound", *(f"{t},{name}" for t, name in sounds)],
        "sounds.csv": [
            "time_s,sound,start_s,end_s,confidence",
            *(f"{t},{name},{t - 0.04},{t + 0.04},1" for t, name in sounds),
        ],
        "rates.csv": [
            "time_s,heart_rate_bpm,confidence,breathing_rate_bpm",
            *(f"{t},{120 if t in rated else ''},1," for t in range(1, int(seconds) + 1)),
        ],
    }
    for name, lines in tables.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    usual = {"method": "guided", "heart_rate_bpm": 120, "breathing_rate_bpm": None, "warnings": []}
    (folder / "summary.json").write_text(json.dumps(usual | {"duration_s": seconds} | summary))
    return folder


def words_of(path):
    page = re.sub(r"<(script|style)>.*?</\1>", "", path.read_text(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page.replace("<b", " <b"))).split())


def ids_of(path):
    return set(re.findall(r' id="([^"]*)"', path.read_text()))


@pytest.fixture(scope="module")
def browser():
    with chromium(PHONE) as browser:
        yield browser


def test_the_timing_the_version_and_the_dates(tmp_path):
    figures = {"systole_s": 0.204, "diastole_s": 0.296, "sdnn_ms": 41.2, "rmssd_ms": None}
    make_result(tmp_path, **figures, rmssd_reason="why not", start_time="2025-03-04T09:30:00+01:00")
    (tmp_path / "origin.json").write_text('{"recipe": {"version": "0.0.7"}}')
    days = date.today(), (words := words_of(write_report(tmp_path, "a"))), date.today()
    for phrase in ("Systole 204 ms", "Diastole 296 ms", "SDNN 41 ms", "RMSSD Not measuredwhy not"):
        assert phrase in words
    assert any(f"on {day} by gr-cardiosep {__version__}" in words for day in days[::2])
    assert "version 0.0.7" in words
    assert "recorded on 2025-03-04 at 09:30" in words


@pytest.mark.parametrize("change", ["more files", "first release", "no lung", "no audio", "head"])
def test_any_folder_gets_a_report_that_links_to_what_is_there(change, tmp_path):
    seconds = 0 if change == "no audio" else 6
    make_result(tmp_path, seconds, np.arange(0.5, 9 if change == "head" else 5.6, 0.5), method=None)
    if change == "more files":
        for name in ("labels.txt", "states.tsv", "origin.json", "input.wav"):
            (tmp_path / name).write_text("{}")
    elif change == "first release":
        (tmp_path / "sounds.csv").unlink()
    elif change == "no lung":
        soundfile.write(tmp_path / "lung.wav", np.zeros(0), RATE)
    files = {path.name for path in tmp_path.iterdir()}
    page = write_report(tmp_path, "a")
    assert set(re.findall(r'href="\./([^"]*)"', page.read_text())) == files
    assert not re.search(r"\b(None|nan|inf)\b", re.sub(r'"data:[^"]*"', "", page.read_text()))
    count = {"no audio": 0, "head": 12}.get(change, 11)
    assert f"Heartbeats found {count} " in words_of(page)
    assert ("marked at its centre" in words_of(page)) == (change == "first release")


@pytest.mark.parametrize("reason", [*LEAD.reasons, "a reason of a later release", None])
def test_with_no_heart_there_is_advice_and_no_close_up(reason, tmp_path):
    make_result(tmp_path, 3, [1, 2], [2], heart_rate_bpm=None, heart_rate_reason=reason)
    page = write_report(tmp_path, "a")
    assert not ids_of(page) & {"close-up", "median-beat", "timing", "intervals"}
    assert 'class="mark' not in page.read_text()
    assert re.search(r"what to try \w+ \w+", words_of(page))


def test_the_advice_is_for_the_engine_s_reasons():
    given = [advice.what_to_try(reason) for reason in [*LEAD.reasons, NOT_WIRED]]
    assert all(steps in given for steps in advice.BY_REASON.values())


@pytest.mark.parametrize(
    ("reason", "rated", "is_drawn"),
    [
        ("too noisy", [], True),
        ("no heartbeat heard", [], False),
        ("no heartbeat heard", range(12), True),
    ],
)
def test_beats_with_no_mean_rate_are_drawn_with_a_caution(reason, rated, is_drawn, tmp_path):
    make_result(tmp_path, rated=rated, heart_rate_bpm=None, heart_rate_reason=reason)
    page = write_report(tmp_path, "a")
    assert "advice" in ids_of(page)
    assert ("close-up" in ids_of(page)) == ("may be wrong" in words_of(page)) == is_drawn


def test_the_typical_beat_names_the_beats_of_a_long_recording(tmp_path):
    words = words_of(write_report(make_result(tmp_path, 100, rated=range(41, 99)), "a"))
    assert "From 0:40 to 1:10" in words
    assert "the 59 beats from 0:40.5 to 1:09.5, of 199 in all" in words


def test_neither_the_typical_beat_nor_an_interval_leaves_its_stretch(tmp_path):
    """The longest has no heart, and the summary has left out the one from 6.5 to 8 s."""
    listed = [{"start_s": a, "end_s": b} for a, b in ((0, 6.1), (8.2, 12), (13, 30))]
    s1_s = [*np.arange(0.5, 6.1, 0.5), 7.0, 7.7, *np.arange(8.6, 11.9, 0.4)]
    page = write_report(make_result(tmp_path, 30, s1_s, stretches=listed), "a")
    assert "the 11 beats from 0:00.5 to 0:05.5" in words_of(page)
    dots = re.search(r'class="line dots" d="([^"]*)"', page.read_text())[1]
    heights = re.findall(r" (\d+)h0", dots)
    assert (len(heights), len(set(heights))) == (11 + 8, 2)


def test_the_heaviest_hour_stays_light(tmp_path):
    """Noise in every part, a racing and uneven pulse, and readings that come and go."""
    random = np.random.default_rng(1)
    s1_s = np.cumsum(random.uniform(0.22, 0.32, 13000))
    make_result(tmp_path, 3600, s1_s + 0.1, breathing_rate_bpm=20)
    for name in ("heart", "lung", "noise"):
        soundfile.write(tmp_path / f"{name}.wav", random.normal(0, 0.1, 3600 * RATE), RATE)
    rows = (f"{t},{200 + t % 7},1,{20 + t % 5 if t % 3 else ''}\n" for t in range(1, 3601))
    (tmp_path / "rates.csv").write_text(
        ",".join(index_of(tmp_path, "rates.csv")[0]) + "\n" + "".join(rows)
    )
    assert write_report(tmp_path, "night").stat().st_size < 3_000_000


def test_a_faint_lung_sound_can_be_seen_beside_a_knock(browser, tmp_path):
    level = 1e-4
    make_result(tmp_path, lung=level)
    lung = soundfile.read(tmp_path / "lung.wav")[0]
    lung[3000:3060] *= 10
    soundfile.write(tmp_path / "lung.wav", lung, RATE, "FLOAT")
    browser.get(write_report(tmp_path, "a").as_uri())
    path = browser.find_element("css selector", ".track.lung .wave").get_attribute("d")
    assert np.median(np.abs(np.array(path[1:-1].split(), float)[1::2] - 50)) > 15
    said = browser.find_element("css selector", ".track.lung small").text
    assert float(re.search(r"([\d.]+) times", said)[1]) == pytest.approx(
        0.5 / (3.7 * level), rel=0.4
    )


def test_the_labels_of_a_racing_and_uneven_pulse_do_not_collide(browser, tmp_path):
    s1_s = np.cumsum([0.25, 0.3, 0.25, 0.09] * 8)
    browser.get(write_report(make_result(tmp_path, 8, s1_s), "a").as_uri())
    counts = []
    for _ in range(3):
        left, right, top, bottom = np.reshape(browser.execute_script(LABELS_THEN_OUT), (-1, 4)).T
        overlaps = (left[:, None] < right) & (top[:, None] < bottom)
        assert (overlaps & overlaps.T).sum() == len(left)
        counts.append(len(left))
    assert counts[0] > 20


def test_text_stays_text_and_fits_a_phone(browser, tmp_path):
    text = MARKUP + "w" * 80
    stretches = [{"start_s": 0, "end_s": 12, "heart_rate_bpm": 120, "systole_s": 0.2}]
    keys = ("method", "breathing_rate_reason", "sdnn_reason")
    folder = make_result(
        tmp_path / "a", **dict.fromkeys(keys, text), warnings=[text], stretches=stretches
    )
    (folder / "origin.json").write_text(json.dumps({"recipe": {"version": text}}))
    summary = json.loads((folder / "summary.json").read_text())
    outcome = Outcome(tmp_path / text.replace("/", ""), folder, summary)
    for page, count in ((write_report(folder, text), 6), (write_overview(tmp_path, [outcome]), 2)):
        browser.get(page.as_uri())
        assert browser.execute_script("return document.body.innerText").count(text) == count
        assert not browser.find_elements("id", "stray")
        assert browser.execute_script("return document.documentElement.scrollWidth") == PHONE[0]
        assert console_errors(browser) == []


def test_a_batch_s_page_has_the_reliable_share_of_new_and_resumed_results(browser, tmp_path):
    half = np.r_[simulate(10).mixture, np.zeros(10 * 8000)]
    (tmp_path / "in").mkdir()
    soundfile.write(tmp_path / "in/half.wav", half, 8000)
    save_patient(tmp_path / "in/damaged.wav", seconds=3)
    out = tmp_path / "out"
    cardiosep("analyze", tmp_path / "in", "--out", out, "--report")
    (out / "damaged/rates.csv").write_bytes(b"time_s\n\xff")
    for name in ("input.wav", "heart.wav", "lung.wav", "rates.csv"):
        save_patient(tmp_path / "in/Bed 1" / name)
    assert "2 up to date" in cardiosep("analyze", tmp_path / "in", "--out", out, "--report").stdout

    browser.get((out / "index.html").as_uri())
    names, shares = (
        [cell.text for cell in browser.find_elements("css selector", selector)]
        for selector in ("td a", ".reliable")
    )
    expected = {"damaged.wav": "–"}
    for name, folder in (("half.wav", "half"), ("Bed 1", "Bed 1")):
        rates = [bool(row["heart_rate_bpm"]) for row in index_of(out / folder, "rates.csv")]
        expected[name] = f"{np.mean(rates):.0%}"
    assert dict(zip(names, shares, strict=True)) == expected
    assert 35 <= int(expected["half.wav"][:-1]) <= 60

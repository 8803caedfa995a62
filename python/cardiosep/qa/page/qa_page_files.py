"""Opening and saving recordings in the page, at a phone's size."""

import importlib
import re
import shutil
import struct
import subprocess

import numpy as np
import pytest
import soundfile
from analysing_page import built_page, differences, page_on_a_phone
from browser import console_errors
from commands import cardiosep, index_of, save_patient, summary_of
from gnuradio.cardiosep import simulate
from gnuradio.cardiosep.recordings.source import NEVER_CLOSED
from gnuradio.cardiosep.report import write_report

MOST_BPM, MOST_DB = 0.1, -80


@pytest.fixture(scope="module")
def opened():
    with page_on_a_phone() as page:
        yield page


@pytest.fixture
def page(opened):
    opened.load()
    yield opened
    assert not console_errors(opened.browser)


def assert_agree(saved, expected):
    bpm, level_db = differences(saved, expected)
    assert bpm <= MOST_BPM and level_db <= MOST_DB, expected.name
    assert summary_of(saved)["warnings"] == summary_of(expected)["warnings"]


def test_it_is_one_small_file_that_fits_a_phone_and_asks_for_nothing(page, tmp_path):
    assert built_page().stat().st_size < 5e6
    page.load(shutil.copy(built_page(), tmp_path / "alone.html").as_uri())
    save_patient(tmp_path / "chest.wav", heart_bpm=96)
    page.open(tmp_path / "chest.wav")
    run = page.browser.execute_script
    assert float(page["heart-rate"].text) == pytest.approx(96, abs=2)
    assert "not a medical device" in run("return document.body.innerText")
    assert run("return document.documentElement.scrollWidth <= innerWidth")
    fetched = run("return performance.getEntriesByType('resource').map(each => each.name)")
    assert all(name.startswith(("blob:", "data:")) for name in fetched)


def test_validation_recordings_of_each_kind_give_what_analyze_gives(
    page, corpus, root, tmp_path, monkeypatch
):
    monkeypatch.syspath_prepend(root)
    held_out = importlib.import_module("training.corpus").Corpus(corpus, validation=True)
    kinds = ("children", "adults", "clinic", "exercise", "phone", "mems", "breathing", "noise")
    paths = [
        corpus / kind / f"{row['name']}.flac" for kind in kinds for row in held_out.rows(kind)[:2]
    ]
    cardiosep("analyze", *paths, "--out", tmp_path / "out")
    for path in paths:
        page.open(path)
        assert_agree(page.save(tmp_path / path.stem), tmp_path / "out" / path.stem)


@pytest.mark.parametrize(
    ("rate", "subtype"), [(2000, "PCM_U8"), (11025, "PCM_16"), (44100, "PCM_24"), (96000, "FLOAT")]
)
def test_the_saved_folder_is_analyze_s_own(page, tmp_path, rate, subtype):
    path, expected = tmp_path / "chest.wav", tmp_path / "out" / "chest"
    soundfile.write(path, simulate(12, rate, murmur=0.5).mixture, rate, subtype)
    cardiosep("analyze", path, "--describe", "--out", expected.parent)
    page.open(path)
    assert not page["murmur"].is_displayed()
    page.click("describe")
    assert page["murmur"].text == (summary_of(expected)["murmur"] or "–")
    saved = page.save(tmp_path / "saved")
    assert_agree(saved, expected)
    assert list(summary_of(saved)) == list(summary_of(expected))
    for table in expected.glob("*.csv"):
        ours, theirs = ((each / table.name).read_text().splitlines() for each in (saved, expected))
        assert (ours[0], len(ours)) == (theirs[0], len(theirs))
    assert index_of(saved, "beats.csv") == index_of(expected, "beats.csv")
    assert np.array_equal(
        *(soundfile.read(each, dtype="float32")[0] for each in (saved / "input.wav", path))
    )
    write_report(saved, "chest")
    assert (saved / "report.html").exists()


@pytest.mark.parametrize(
    ("name", "rate"),
    [("a.mp3", 22050), ("a.m4a", 16000), ("a.aac", 32000), ("a.ogg", 11025), ("a.webm", 48000)],
)
def test_what_the_browser_decodes_keeps_its_sample_rate(page, tmp_path, name, rate):
    encoded(tmp_path, name, "-ar", str(rate))
    page.open(tmp_path / name)
    assert page["state"].text.endswith(f"at {rate} Hz")
    assert float(page["heart-rate"].text) == pytest.approx(90, abs=2)


def encoded(folder, name, *flags):
    if not shutil.which("ffmpeg"):
        pytest.skip("needs ffmpeg")
    save_patient(folder / "source.wav", heart_bpm=90)
    subprocess.run(
        ["ffmpeg", "-loglevel", "error", "-i", "source.wav", *flags, name], cwd=folder, check=True
    )
    return (folder / name).read_bytes()


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.mp3", "a.ogg"])
def test_nothing_of_a_file_is_left_out_in_silence(page, tmp_path, name):
    whole = encoded(tmp_path, name)
    page.open(tmp_path / name)
    assert not page["warnings"].text
    for content, words in (
        (whole[: len(whole) * 3 // 4], "cut short"),
        (2 * whole, "parts|several"),
    ):
        (tmp_path / name).write_bytes(content)
        page.open(tmp_path / name)
        assert re.search(words, page["warnings"].text)


def test_joined_webm_files_are_not_taken_for_one(page, tmp_path):
    whole = encoded(tmp_path, "a.webm")
    page.open(tmp_path / "a.webm")
    assert not page["warnings"].text
    (tmp_path / "a.webm").write_bytes(2 * whole)
    page.open(tmp_path / "a.webm")
    assert "several recordings" in page["warnings"].text


@pytest.mark.parametrize("fault", ["joined", "two chunks", "never closed", "too short a length"])
def test_a_wav_file_is_read_to_its_end_or_says_so(page, tmp_path, fault):
    save_patient(path := tmp_path / "a.wav")
    whole = path.read_bytes()
    faulty, length, words = {
        "joined": (2 * whole, "0:16", "2 parts"),
        "two chunks": (whole + whole[36:], "0:16", "2 parts"),
        "never closed": (whole[:40] + bytes(4) + whole[44:], "0:08", NEVER_CLOSED),
        "too short a length": (
            whole[:40] + struct.pack("<I", 64000) + whole[44:],
            "0:04",
            "beyond",
        ),
    }[fault]
    path.write_bytes(faulty)
    page.open(path)
    assert length in page["state"].text and words in page["warnings"].text


def test_a_wav_file_from_a_pipe_is_not_called_damaged(page, tmp_path):
    save_patient(path := tmp_path / "a.wav")
    whole = path.read_bytes()
    path.write_bytes(whole[:40] + b"\xff" * 4 + whole[44:])
    page.open(path)
    assert "0:08" in page["state"].text and not page["warnings"].text


def test_channels_are_chosen_as_analyze_chooses_them_or_by_hand(page, tmp_path):
    hearts = np.c_[simulate(10, heart_bpm=60).mixture, simulate(10, heart_bpm=100).mixture]
    soundfile.write(path := tmp_path / "two.wav", hearts, 8000)
    cardiosep("analyze", path, "--out", tmp_path / "out")
    page.open(path)
    assert differences(page.save(tmp_path / "saved"), tmp_path / "out" / "two")[1] <= MOST_DB
    for channel, bpm in (("1", 60), ("2", 100)):
        page["channel"].find_element("css selector", f"[value='{channel}']").click()
        page.wait_until_ready()
        assert float(page["heart-rate"].text) == pytest.approx(bpm, abs=2)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: path.write_bytes(b""), "it is empty"),
        (lambda path: path.write_text("minutes of a meeting"), "not a sound"),
        (lambda path: soundfile.write(path, np.zeros(901 * 1000), 1000), "limit of 15 minutes"),
        (lambda path: soundfile.write(path, np.zeros(500), 50), "sample rate"),
    ],
    ids=["empty", "text", "too long", "too slow"],
)
def test_a_refused_file_is_named_as_text_and_costs_no_results(page, tmp_path, write, cause):
    save_patient(tmp_path / "good.wav")
    page.open(tmp_path / "good.wav")
    write(bad := tmp_path / "<b>bad.wav")
    page.open(bad)
    assert page["message"].text.startswith("<b>bad.wav") and cause in page["message"].text
    assert page.save(tmp_path / "saved").name == "good"


def test_noise_gets_advice_and_no_rate(page, tmp_path):
    soundfile.write(tmp_path / "hiss.wav", np.random.default_rng(0).normal(0, 0.1, 80000), 8000)
    page.open(tmp_path / "hiss.wav")
    assert page["heart-rate"].text == "–"
    assert "no heartbeat heard" in page["reason"].text and page["steps"].text


def test_a_long_file_shows_its_progress_and_can_be_cancelled(page, tmp_path):
    soundfile.write(tmp_path / "long.wav", np.tile(simulate(10).mixture, 89), 8000)
    page["file"].send_keys(str(tmp_path / "long.wav"))
    page.wait_for(lambda: 0 < page["progress"].get_property("value") < 1)
    page.click("cancel")
    assert not page["progress"].is_displayed() and not page["save"].is_displayed()


def test_the_parts_play(page, tmp_path):
    save_patient(tmp_path / "chest.wav")
    page.open(tmp_path / "chest.wav")
    page["higher"].click()
    page.wait_for(page["higher"].is_enabled)
    for player in page.browser.find_elements("tag name", "audio"):
        page.browser.execute_script("arguments[0].play()", player)
        page.wait_for(lambda player=player: player.get_property("currentTime") > 0.1)
        assert player.get_property("duration") == pytest.approx(8, abs=0.01)

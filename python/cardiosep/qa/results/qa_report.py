"""The report page, read as text and in a browser."""

import base64
import io
import json
import re

import numpy as np
import pytest
import soundfile
from browser import DESKTOP, PHONE, chromium, console_errors
from commands import cardiosep, summary_of, wait_until
from gnuradio.cardiosep import simulate
from gnuradio.cardiosep.report import write_report
from scipy import signal

NAME = "<img src=x onerror=alert(1)> & co"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """A faint recording with an offset, whose heart falls silent from 20 s to 40 s."""
    folder = tmp_path_factory.mktemp("report")
    samples = simulate(55, 4500, heart_bpm=66).mixture
    samples[20 * 4500 : 40 * 4500] = 0
    soundfile.write(folder / f"{NAME}.wav", samples / 2000 + 0.001, 4500, "FLOAT")
    cardiosep("analyze", folder, "--out", folder, "--report")
    return folder / NAME


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def resize(browser, size):
    width, height = size
    viewport = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": size == PHONE}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", viewport)


def players_of(page):
    found = re.findall(r'aria-label="(\w+)" src="data:audio/wav;base64,([^"]+)"', page)
    return {name: soundfile.read(io.BytesIO(base64.b64decode(data))) for name, data in found}


def test_the_players_are_loud_and_play_their_own_sound(result):
    players = players_of((result / "report.html").read_text())
    assert list(players) == ["mixture", "heart", "lung"]
    for samples, rate in players.values():
        assert len(samples) == 55 * rate
        assert 0.8 < np.abs(samples).max() < 1
        assert samples.std() > 0.03
    for name in ("heart", "lung"):
        stored, (played, rate) = soundfile.read(result / f"{name}.wav")[0], players[name]
        played = np.interp(np.arange(len(stored)) / 4500, np.arange(len(played)) / rate, played)
        assert np.corrcoef(played, stored)[0, 1] > 0.9


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_the_page_in_a_browser(result, browser, size):
    resize(browser, size)
    browser.get((result / "report.html").as_uri())

    def js(expression):
        return browser.execute_script(f"return {expression}")

    def text(selector):
        return browser.find_element("css selector", selector).text

    assert text("h1") == f"{NAME}.wav"
    assert text("#heart-rate b") == f"{summary_of(result)['heart_rate_bpm']:.0f}"
    assert "very quiet" in text("#warnings")
    assert js("document.documentElement.scrollWidth") <= size[0]
    assert js("performance.getEntriesByType('resource').length") == 0
    assert js("[...document.images].map(image => image.naturalWidth)") == [
        160,
        1000,
        1000,
        1000,
    ]
    beats = (result / "beats.csv").read_text()
    for sound in ("S1", "S2"):
        marks = js(f"document.querySelectorAll('.track.heart .{sound}').length")
        assert marks == beats.count(sound) > 30
        assert sound in text("#close-up .plot")
    gaps = "document.querySelector('.rate.heart .gaps')"
    shaded = [js(f"{gaps}.isPointInFill(new DOMPoint({t / 55 * 1000}, 50))") for t in (15.5, 35.5)]
    assert shaded == [False, True]

    wait_until(lambda: js("[...document.querySelectorAll('audio')].every(a => a.duration == 55)"))
    browser.find_element("css selector", ".track.heart .plot").click()
    assert js("document.querySelector('.track.heart audio').currentTime") > 25
    assert console_errors(browser) == []


def test_an_hour_stays_light_and_plays_a_reliable_stretch(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.1, 3600 * 1000)
    for name in ("heart", "lung"):
        soundfile.write(tmp_path / f"{name}.wav", noise, 1000)
    rows = (
        f"{t},{70 + t % 7 if t > 1800 else ''},1,{12 if t % 2 else ''}\n" for t in range(1, 3601)
    )
    header = "time_s,heart_rate_bpm,confidence,breathing_rate_bpm\n"
    (tmp_path / "rates.csv").write_text(header + "".join(rows))
    beats = (f"{t / 4},S{t % 2 + 1}\n" for t in range(4 * 3600))
    (tmp_path / "beats.csv").write_text("time_s,sound\n" + "".join(beats))
    summary = {"method": "guided", "heart_rate_bpm": 73, "breathing_rate_bpm": 12, "warnings": []}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    page = write_report(tmp_path, "night").read_text()
    assert len(page) < 3_000_000
    assert "From 30:00 to 30:30" in page


def test_recordings_with_nothing_in_them(tmp_path):
    cases = {"one": ([0.5], 192000), "few": ([0.1, -0.1] * 9, 1000), "flat": ([0.0] * 30000, 8000)}
    for name, (samples, rate) in cases.items():
        soundfile.write(tmp_path / f"{name}.wav", samples, rate)
    assert "Warning" not in cardiosep("analyze", tmp_path, "--out", tmp_path, "--report").stderr
    for name in cases:
        page = (tmp_path / name / "report.html").read_text()
        assert page.count("No reliable rate") == 2
        assert not re.search(r"\b(nan|inf)\b", re.sub(r'"data:[^"]*"', "", page))
    assert not players_of(page)["heart"][0].any()


def test_a_click_seeks_and_the_cursor_follows_the_player_at_either_pitch(result, browser):
    resize(browser, PHONE)
    browser.get((result / "report.html").as_uri())
    js = browser.execute_script
    player = "document.querySelector('.track.heart audio')"
    wait_until(lambda: js(f"return {player}.duration") == 55)
    browser.find_element("css selector", ".track.heart .plot").click()  # in its middle
    wait_until(lambda: js(f"return {player}.currentTime") > 28.5)
    browser.find_element("id", "higher").click()
    wait_until(lambda: js(f"return {player}.duration == 55 && {player}.currentTime > 30"))
    left, time_s = js(
        f"return [document.querySelector('#intervals .cursor').style.left, {player}.currentTime]"
    )
    assert float(left[:-1]) == pytest.approx(100 * time_s / 55, abs=2)
    assert console_errors(browser) == []


def test_the_higher_sound_keeps_its_timing(result):
    page = (result / "report.html").read_text()
    *_, data = re.findall(r'data-other="data:audio/wav;base64,([^"]+)"', page)
    raised, plain = (
        soundfile.read(io.BytesIO(base64.b64decode(data)))[0],
        players_of(page)["heart"][0],
    )
    assert np.corrcoef(np.abs(signal.hilbert([raised, plain])))[0, 1] > 0.95
    peak_hz = [signal.welch(each, 8000, nperseg=800)[1].argmax() * 10 for each in (raised, plain)]
    assert peak_hz[0] > peak_hz[1] + 150


def test_a_batch_s_page_links_to_each_report(result, browser):
    resize(browser, PHONE)
    browser.get((result.parent / "index.html").as_uri())
    assert browser.execute_script("return document.documentElement.scrollWidth") == PHONE[0]
    browser.find_element("partial link text", NAME).click()
    assert browser.find_element("css selector", "h1").text == f"{NAME}.wav"

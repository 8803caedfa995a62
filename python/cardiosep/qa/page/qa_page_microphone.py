"""Listening in the page, with Chromium playing a file as its microphone."""

import time

import numpy as np
import pytest
import soundfile
from analysing_page import differences, microphone_playing, page_on_a_phone
from browser import console_errors
from commands import cardiosep, summary_of
from gnuradio.cardiosep import simulate

HEART_BPM = 84
# Keeps the microphone's track, the pieces that are played, and the screen's locks.
WATCH = """
    const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async wanted => {
      const stream = await ask(wanted);
      [window.track] = stream.getAudioTracks();
      return stream;
    };
    window.played = [];
    const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function (...when) {
      played.push(Math.max(...this.buffer.getChannelData(0)));
      start.apply(this, when);
    };
    window.locks = [];
    navigator.wakeLock.request = async () => {
      locks.push({ released: false, release() { this.released = true; } });
      return locks.at(-1);
    };
"""
# A microphone that hears whatever the page plays.
LOUDSPEAKER = """
    const room = new AudioContext(), air = room.createMediaStreamDestination();
    new ConstantSourceNode(room).connect(air);
    navigator.mediaDevices.getUserMedia = async () => air.stream;
    const connect = AudioNode.prototype.connect;
    AudioBufferSourceNode.prototype.connect = function (target) {
      const echo = new AudioBufferSourceNode(room, { buffer: this.buffer });
      connect.call(echo, air);
      echo.start();
      return connect.call(this, target);
    };
"""
FAIL_WITH = "navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', '%s'))"


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    path = tmp_path_factory.mktemp("microphone") / "chest.wav"
    soundfile.write(path, simulate(60, 48000, heart_bpm=HEART_BPM).mixture, 48000)
    with page_on_a_phone(*microphone_playing(path)) as page:
        yield page


@pytest.fixture
def page(opened):
    opened.load()
    opened.browser.execute_script(WATCH)
    yield opened
    assert not console_errors(opened.browser)


def listen(page):
    page.click("listen")
    page.wait_for(lambda: page["state"].text.startswith("Listening"))


def play(page, part):
    page["parts"].find_element("css selector", f"[data-part={part}]").click()
    page.wait_for(lambda: "Checking" not in page["feedback"].text)


def test_from_listen_to_a_folder_that_the_python_tools_open(page, tmp_path):
    run = page.browser.execute_script
    listen(page)
    assert "Hold it still" in page["steps"].text
    settings = run("return track.getSettings()")
    assert not any(
        settings[name] for name in ("echoCancellation", "noiseSuppression", "autoGainControl")
    )
    page.wait_for(
        lambda: page["state"].text >= "Listening, 0:12" and page["heart-rate"].text != "–"
    )
    assert float(page["heart-rate"].text) == pytest.approx(HEART_BPM, abs=3)
    assert not page["advice"].is_displayed()
    assert {sound for _, sound in run("return trace.beats")} == {"S1", "S2"}
    assert run("return locks.map(each => each.released)") == [False]

    page.click("listen")
    assert run("return [track.readyState, locks[0].released]") == ["ended", True]
    recording, saved = (
        page.download("save-recording", tmp_path / "wav"),
        page.save(tmp_path / "zip"),
    )
    assert recording.read_bytes() == (saved / "input.wav").read_bytes()
    cardiosep("analyze", saved / "input.wav", "--out", tmp_path / "out", "--report")
    [again] = (tmp_path / "out").glob("*/summary.json")
    for folder in (saved, again.parent):
        assert summary_of(folder)["heart_rate_bpm"] == pytest.approx(HEART_BPM, abs=3)
    if not summary_of(saved)["warnings"]:  # a busy machine can lose sound
        assert differences(saved, again.parent)[1] <= -80


def test_an_unsaved_recording_is_discarded_only_if_the_user_agrees(page, tmp_path):
    listen(page)
    page.click("listen")
    soundfile.write(tmp_path / "other.wav", np.zeros(8000), 8000)
    name = page["state"].text
    for replace in (
        lambda: page["listen"].click(),
        lambda: page["file"].send_keys(str(tmp_path / "other.wav")),
    ):
        replace()
        assert "not been saved" in page.browser.switch_to.alert.text
        page.browser.switch_to.alert.dismiss()
        assert page["state"].text == name
    leave = "return dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    assert not page.browser.execute_script(leave)
    page.save(tmp_path / "saved")
    assert page.browser.execute_script(leave)


@pytest.mark.parametrize(("pause_s", "stretches"), [(2, 0), (5, 2)])
def test_a_pause_is_lost_audio(page, tmp_path, pause_s, stretches):
    mute = "Object.defineProperty(track, 'muted', { value: arguments[0], configurable: true })"
    listen(page)
    page.browser.execute_script(mute, True)
    time.sleep(pause_s)
    page.wait_for(lambda: page["state"].text.startswith("Paused"))
    assert page["heart-rate"].text == "–"
    page.browser.execute_script(mute, False)
    page.wait_for(lambda: page["state"].text.startswith("Listening"))
    page.click("listen")
    saved = page.save(tmp_path / "saved")
    samples, rate = soundfile.read(saved / "input.wav")
    assert np.sum(samples == 0) / rate > pause_s - 0.2
    assert len(summary_of(saved).get("stretches", [])) >= stretches
    assert "stethoscope" not in page["warnings"].text
    assert any("lost" in each for each in summary_of(saved)["warnings"])


def test_earphones_play_a_part(page):
    listen(page)
    play(page, "heart")
    page.wait_for(
        lambda: page.browser.execute_script("return played.slice(1).some(peak => peak > 0.05)")
    )


def test_a_loudspeaker_stays_silent(page):
    page["describe"].click()  # a touch, without which a page may make no sound
    page.browser.execute_script(LOUDSPEAKER)
    listen(page)
    play(page, "heart")
    assert "Use earphones" in page["feedback"].text
    time.sleep(0.5)
    assert page.browser.execute_script("return played.length") == 2  # the beep and its echo


def test_an_overload_is_seen_through_the_browser_s_resampling(tmp_path):
    loud = (60 * simulate(20, 48000).mixture).clip(-1, 1)
    soundfile.write(tmp_path / "loud.wav", loud, 48000)
    with page_on_a_phone(*microphone_playing(tmp_path / "loud.wav")) as page:
        page.load()
        listen(page)
        page.wait_for(lambda: page["state"].text >= "Listening, 0:02")
        page.click("listen")
        assert "clipped" in page["warnings"].text


def test_processing_that_stays_on_is_named(page, tmp_path):
    page.browser.execute_script(
        "MediaStreamTrack.prototype.getSettings = () => ({ noiseSuppression: true })"
    )
    listen(page)
    assert "would not turn off its noise suppression" in page["warnings"].text
    page.click("listen")
    assert "noise suppression" in summary_of(page.save(tmp_path / "saved"))["warnings"][0]


def test_an_unplugged_microphone_leaves_its_recording(page):
    listen(page)
    page.browser.execute_script("track.dispatchEvent(new Event('ended'))")
    page.wait_for(lambda: "microphone has gone" in page["message"].text)
    assert page["save"].is_displayed()


@pytest.mark.parametrize(
    ("error", "words"),
    [("NotFoundError", "No microphone"), ("NotReadableError", "Another program")],
)
def test_a_microphone_that_does_not_open_is_explained(page, error, words):
    page.browser.execute_script(FAIL_WITH % error)
    page.click("listen")
    assert words in page["message"].text


def test_a_refused_microphone_is_explained():
    with page_on_a_phone("--use-fake-device-for-media-stream", "--deny-permission-prompts") as page:
        page.load()
        page.click("listen")
        assert "microphone was refused" in page["message"].text
        assert page["listen"].text == "Listen"

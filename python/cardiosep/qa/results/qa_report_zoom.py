"""Zooming and moving along the report's charts, in a browser."""

import numpy as np
import pytest
import soundfile
from browser import chromium, console_errors
from commands import cardiosep, index_of, wait_until
from gnuradio.cardiosep import simulate
from gnuradio.cardiosep.report import media

Keys = pytest.importorskip("selenium.webdriver", reason="needs python3-selenium").Keys

CLOSE_UP, HEART = "#close-up .plot", ".track.heart .plot"
START_S = 70  # of the heart, so that the page holds an excerpt that does not start at 0

# The box of each element that a selector finds, if it is shown.
BOXES = """
    return [...document.querySelectorAll(arguments[0])].filter(each => each.checkVisibility())
      .map(each => each.getBoundingClientRect()).map(r => [r.left, r.right, r.top, r.bottom]);
"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """A child, after a silence."""
    folder = tmp_path_factory.mktemp("zoom")
    samples = np.r_[np.zeros(START_S * 8000), simulate(40, heart_bpm=130).mixture]
    soundfile.write(folder / "child.wav", samples, 8000, "FLOAT")
    cardiosep("analyze", folder / "child.wav", "--out", folder, "--report")
    return folder / "child"


class Page:
    def __init__(self, browser):
        self.browser, self.js, self.cdp = browser, browser.execute_script, browser.execute_cdp_cmd

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def resize(self, width):
        size = {"width": width, "height": 740, "deviceScaleFactor": 1, "mobile": width < 600}
        self.cdp("Emulation.setDeviceMetricsOverride", size)
        self.settle()

    def settle(self):
        self.browser.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
        )

    def boxes(self, selector):
        return np.reshape(self.js(BOXES, selector), (-1, 4))

    def view(self, plot):
        script = (
            "const {start, end} = arguments[0].closest('.viewer').dataset; return [+start, +end]"
        )
        return np.array(self.js(script, self.find(plot)))

    def time_at(self, plot, x):
        return np.interp(x, self.boxes(plot)[0, :2], self.view(plot))

    def scroll_to(self, plot):
        """Returns a function from a share of the plot's width to that point of the screen."""
        self.js("document.querySelector(arguments[0]).scrollIntoView({block: 'center'})", plot)
        left, right, top, bottom = self.boxes(plot)[0]
        return lambda share: {"x": round(left + share * (right - left)), "y": (top + bottom) // 2}

    def press(self, sections, action, times=1):
        buttons = f"document.querySelectorAll(':is({sections}) [data-action={action}]')"
        self.js(f"for (let i = 0; i < {times}; i++) {buttons}.forEach(each => each.click())")

    def touch(self, plot, *steps):
        """Each step has a place for each finger, as a share of the plot's width."""
        point = self.scroll_to(plot)
        kinds = ["Start", *["Move"] * len(steps[1:]), "End"]
        for kind, shares in zip(kinds, [*steps, []], strict=True):
            fingers = [{**point(share), "id": i} for i, share in enumerate(shares)]
            self.cdp("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
        self.settle()

    def mouse(self, plot, *shares):
        """Presses at the first, and lets go at the last, whose x is returned."""
        point = self.scroll_to(plot)
        kinds = ["Pressed", *["Moved"] * len(shares[1:]), "Released"]
        for kind, share in zip(kinds, [*shares, shares[-1]], strict=True):
            buttons = {"button": "left", "buttons": int(kind != "Released"), "clickCount": 1}
            self.cdp(
                "Input.dispatchMouseEvent", {"type": f"mouse{kind}", **buttons, **point(share)}
            )
        self.settle()
        return point(shares[-1])["x"]

    def wheel(self, plot, share, **turn):
        event = {"type": "mouseWheel", "deltaX": 0, "deltaY": 0, **self.scroll_to(plot)(share)}
        self.cdp("Input.dispatchMouseEvent", event | turn)
        self.settle()

    def playing(self):
        script = "return [...document.querySelectorAll('audio')].filter(each => !each.paused)"
        return [player.get_attribute("aria-label") for player in self.js(script)]


@pytest.fixture(scope="module")
def browser():
    with chromium((375, 740)) as browser:
        yield browser


@pytest.fixture
def page(browser, result):
    page = Page(browser)
    browser.get("about:blank")
    page.resize(375)
    browser.get((result / "report.html").as_uri())
    yield page
    assert console_errors(browser) == []


def test_fingers_drag_and_pinch(page):
    start, end = page.view(CLOSE_UP)
    seconds = end - start
    page.touch(CLOSE_UP, [0.8], [0.6], [0.3])
    assert page.view(CLOSE_UP) == pytest.approx([start + seconds / 2, end + seconds / 2], abs=0.02)
    page.touch(CLOSE_UP, [0.4, 0.6], [0.25, 0.75], [0.1, 0.9])
    assert page.view(CLOSE_UP) == pytest.approx([end - seconds / 8, end + seconds / 8], abs=0.02)
    assert page.playing() == []
    # A busy browser can miss a tap, so it is given again until the sound plays.
    assert wait_until(lambda: page.playing() or page.touch(CLOSE_UP, [0.5]), 10) == ["heart"]


def test_the_mouse_drags_and_its_wheel_zooms_only_with_ctrl(page):
    page.resize(1200)
    whole = page.view(HEART)
    for _ in range(4):
        page.wheel(HEART, 0.25, deltaY=-100, modifiers=2)
    assert page.view(HEART) - whole[0] == pytest.approx([5.625, 13.125], abs=0.05)
    page.mouse(HEART, 0.9, 0.7, 0.5)
    assert page.view(HEART) - whole[0] == pytest.approx([8.625, 16.125], abs=0.05)
    assert page.playing() == []
    page.wheel(HEART, 0.5, deltaX=1e5)
    assert page.view(HEART) == pytest.approx([whole[1] - 7.5, whole[1]])
    page.mouse("#sounds .rail", 0.9, 0.5)
    assert page.view(HEART).mean() == pytest.approx(whole.mean(), abs=0.05)
    page.wheel(HEART, 0.5, deltaY=100)
    assert page.view(HEART).mean() == pytest.approx(whole.mean(), abs=0.05)


def test_the_keys_move_zoom_and_play_within_what_the_page_holds(page):
    start, _ = page.view(HEART)
    assert START_S <= start < START_S + 10
    assert f"From 1:{start - 60:02.0f} to 1:{start - 30:02.0f}" in page.find("#excerpt").text
    for keys, expected in [
        ("+", [7.5, 22.5]),
        (Keys.RIGHT * 2, [15, 30]),
        (Keys.HOME + Keys.LEFT, [0, 15]),
        ("+" * 9 + Keys.END, [29.9, 30]),
        ("-", [29.8, 30]),
        ("0", [0, 30]),
    ]:
        page.find(".track.lung .plot").send_keys(keys)
        assert page.view(HEART) - start == pytest.approx(expected, abs=1e-6)
    for expected in (["lung"], []):
        page.find(".track.lung .plot").send_keys(" ")
        assert page.playing() == expected


def test_zoomed_in_it_draws_each_sample_and_a_true_spectrogram(page, result):
    page.resize(1200)
    page.press("#sounds", "in", 7)
    first, last = 8000 * page.view(HEART)
    parts = {
        name: media.audible_band(*soundfile.read(result / f"{name}.wav"))
        for name in ("heart", "lung")
    }
    for name, stored in parts.items():  # the page has one in 16 bits, and the other in 8
        path = page.find(f".track.{name} .wave").get_attribute("d")
        xs, ys = np.array(path[1:-1].split(), float).reshape(-1, 2).T
        indices = np.round(first + (last - first) * xs / 1000).astype(int)
        assert set(indices) >= set(range(int(first), int(last)))
        assert np.corrcoef(-ys, stored[indices])[0, 1] > 0.999

    canvas = page.find(".track.lung canvas")
    width, pixels = page.js(
        "const c = arguments[0];"
        "return [c.width, [...c.getContext('2d').getImageData(0, 0, c.width, c.height).data]]",
        canvas,
    )
    brightness = np.reshape(pixels, (-1, width, 4))[..., :3].sum(axis=2)
    edges = np.polyfit(page.boxes(HEART)[0, :2], [first, last], 1)
    left, right = np.polyval(edges, page.boxes(".track.lung canvas")[0, :2])
    centres = np.round(left + (right - left) * (np.arange(width) + 0.5) / width).astype(int)
    frames = [parts["lung"][centre - 256 : centre + 256] for centre in centres]
    true_db = np.column_stack([media.spectrogram_db(frame, columns=3)[:, 1] for frame in frames])
    assert width > 50
    assert np.corrcoef(brightness.ravel(), true_db.clip(true_db.max() - 45).ravel())[0, 1] > 0.97


def test_each_sound_is_shaded_from_its_start_to_its_end(page, result):
    sounds = index_of(result, "sounds.csv")
    for action in ("later", "in", "later"):
        page.press("#close-up", action)
        start, end = page.view(CLOSE_UP)
        for name in ("S1", "S2"):
            true = [(float(s["start_s"]), float(s["end_s"])) for s in sounds if s["sound"] == name]
            drawn = page.time_at(CLOSE_UP, page.boxes(f"{CLOSE_UP} .{name}")[:, :2])
            true, drawn = (
                [(a, b) for a, b in each if start < a < b < end] for each in (true, drawn)
            )
            assert true
            np.testing.assert_allclose(drawn, true, atol=0.002)


def assert_no_labels_collide(page):
    left, right, top, bottom = page.boxes(".slot b, .times i").T
    overlaps = (left[:, None] < right) & (top[:, None] < bottom - 1)
    # Only what is within a chart's width can be seen.
    assert (overlaps & overlaps.T & (right > 0)).sum(axis=0).max() == 1
    assert page.js("return document.documentElement.scrollWidth <= visualViewport.width")


@pytest.mark.parametrize("width", [375, 1200])
def test_no_labels_collide_at_any_zoom(page, width):
    page.resize(width)
    left, right = page.boxes(CLOSE_UP)[0, :2]
    for name in ("S1", "S2"):  # hiding them all would be no answer
        labels = page.boxes(f"{CLOSE_UP} .for-{name} b")
        assert ((labels[:, 0] > left) & (labels[:, 1] < right)).sum() >= 3
    page.press("#close-up", "all")
    for _ in range(10):
        assert_no_labels_collide(page)
        page.press("#close-up, #sounds, #rates", "in")


def test_a_click_plays_from_there_and_the_view_keeps_up(page):
    page.resize(1200)
    held_s = page.view(HEART)[0]
    page.press("#sounds", "in", 5)
    player = page.find(".track.heart audio")
    page.js("arguments[0].playbackRate = 0", player)
    clicked_s = page.time_at(HEART, page.mouse(HEART, 0.75))
    assert held_s + player.get_property("currentTime") == pytest.approx(clicked_s, abs=0.002)

    def assert_cursors_at(time_s):
        for plot, pixel_s in ((HEART, 0.002), (CLOSE_UP, 0.004), ("#intervals", 0.2)):
            cursor = wait_until(lambda plot=plot: page.boxes(f"{plot} .cursor").tolist(), 10)[0]
            assert page.time_at(plot, np.mean(cursor[:2])) == pytest.approx(time_s, abs=pixel_s)

    assert_cursors_at(clicked_s)
    page.js("arguments[0].playbackRate = 1", player)
    wait_until(lambda: page.view(HEART)[0] > clicked_s, 10)
    page.press("#close-up", "play")
    page.settle()
    assert page.playing() == []
    assert_cursors_at(held_s + player.get_property("currentTime"))


def test_the_whole_of_a_long_recording_zooms_and_says_what_it_cannot_play(page, result):
    page.mouse("#outline", 0.2)
    assert "no sound there" in page.find("#rates output").text
    assert page.playing() == []
    page.press("#rates", "in", 9)
    page.find("#outline").send_keys(Keys.END)  # past the excerpt
    start, end = page.view("#outline")
    s1_s = np.array(
        [float(b["time_s"]) for b in index_of(result, "beats.csv") if b["sound"] == "S1"]
    )
    s1_s = s1_s[s1_s > start]
    path = page.find("#outline .wave").get_attribute("d")
    xs, ys = np.array(path[1:-1].split(), float).reshape(2, -1, 2)[0].T
    levels = [np.interp(t, start + (end - start) * xs / 1000, 50 - ys) for t in (s1_s, s1_s - 0.12)]
    assert len(s1_s) > 5
    assert np.median(levels[0]) > 5 * np.median(levels[1])
    dots = page.boxes("#intervals .dots")
    assert page.time_at("#intervals", dots[0, 1]) == pytest.approx(s1_s[-1], abs=0.04)


@pytest.mark.parametrize(("medium", "width"), [("screen", 320), ("print", 700)])
def test_it_can_be_read_with_no_script(page, medium, width):
    scripted = page.boxes(f"{CLOSE_UP} .mark")[:, :2]
    scripted = page.time_at(CLOSE_UP, scripted), page.view(CLOSE_UP)
    try:
        page.resize(width)
        page.cdp("Emulation.setScriptExecutionDisabled", {"value": True})
        page.cdp("Emulation.setEmulatedMedia", {"media": medium})
        page.browser.refresh()
        assert not len(page.boxes("canvas, button"))
        np.testing.assert_allclose(page.view(CLOSE_UP), scripted[1])
        plain = page.time_at(CLOSE_UP, page.boxes(f"{CLOSE_UP} .mark")[:, :2])
        np.testing.assert_allclose(plain, scripted[0], atol=0.005)
        assert len(page.boxes("img")) == 4
        assert (np.diff(page.boxes(".wave")[:, 2:]) > 40).all()
        assert_no_labels_collide(page)
    finally:
        page.cdp("Emulation.setScriptExecutionDisabled", {"value": False})
        page.cdp("Emulation.setEmulatedMedia", {"media": ""})

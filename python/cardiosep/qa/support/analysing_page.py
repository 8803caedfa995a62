"""The page that does the analysis itself, worked as its user works it."""

import os
import time
import zipfile
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile
from browser import PHONE, chromium
from commands import index_of, summary_of, wait_until
from netns import ROOT

SITE = ROOT / "build" / "page"


def built_page():
    if not (SITE / "index.html").exists():
        pytest.skip("the page is not built: run ./gr-cardiosep page")
    return SITE / "index.html"


def microphone_playing(path):
    """Chromium's flags. The file starts again when it ends."""
    return (
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        f"--use-file-for-fake-audio-capture={path}",
    )


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def wait_for(self, condition):
        # Each look costs the browser time, which the analysis needs.
        return wait_until(lambda: condition() or time.sleep(0.05))

    def wait_until_ready(self):
        self.wait_for(self["listen"].is_enabled)

    def load(self, address=None):
        self.browser.get(address or built_page().as_uri())
        self.wait_until_ready()

    def before_each_load(self, script):
        self.browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": script})

    def click(self, name):
        self[name].click()
        self.wait_until_ready()

    def open(self, path):
        self["file"].send_keys(str(path))
        self.wait_until_ready()

    def download(self, button, folder):
        folder.mkdir()
        behaviour = {"behavior": "allow", "downloadPath": str(folder)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.click(button)
        # An empty file holds the name, until the finished one takes its place.
        return wait_until(
            lambda: next(
                filter(os.path.getsize, [*folder.glob("*.zip"), *folder.glob("*.wav")]), None
            )
        )

    def save(self, folder):
        """Returns the unpacked result folder."""
        with zipfile.ZipFile(self.download("save", folder)) as archive:
            archive.extractall(folder)
        [result] = (each for each in folder.iterdir() if each.is_dir())
        return result


@contextmanager
def page_on_a_phone(*flags):
    built_page()
    with chromium(PHONE, flags) as browser:
        yield Page(browser)


def rates_in(folder):
    """Those of each second and of the summary, with NaN where there is none."""
    rows = [*index_of(folder, "rates.csv"), summary_of(folder)]
    keys = ("heart_rate_bpm", "breathing_rate_bpm")
    return np.array([[float(row[key] or "nan") for key in keys] for row in rows])


def differences(folder, expected):
    """The largest in a rate, which is infinite if only one has it, and the audio's, in dB."""
    ours, theirs = rates_in(folder), rates_in(expected)
    errors = np.where(np.isnan(ours) == np.isnan(theirs), np.abs(ours - theirs).round(6), np.inf)
    levels_db = []
    for name in ("heart.wav", "lung.wav"):
        (ours, rate), (theirs, true_rate) = (
            soundfile.read(each / name) for each in (folder, expected)
        )
        assert (rate, len(ours)) == (true_rate, len(theirs))
        levels_db.append(10 * np.log10(np.sum((ours - theirs) ** 2) / np.sum(theirs**2) + 1e-30))
    return np.nanmax([0, *errors.flat]), max(levels_db)

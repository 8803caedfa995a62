"""Headless Chromium, through Selenium, for tests of the web pages."""

import os
import shutil
from contextlib import contextmanager

import pytest

PHONE = (360, 740)
DESKTOP = (1200, 900)
# Keeps in `heard` the samples that reach the audio output, and in `heard_ms` when the first did.
TAP_THE_SPEAKER = """
    window.heard = [];
    const connect = AudioNode.prototype.connect;
    let tap;
    AudioNode.prototype.connect = function (target) {
      if (!tap) {
        tap = this.context.createScriptProcessor(512, 1, 1);
        tap.onaudioprocess = ({ inputBuffer }) => {
          if (!heard.length) window.heard_ms = Date.now() - 1000 * inputBuffer.duration;
          heard.push(...inputBuffer.getChannelData(0));
        };
        connect.call(tap, this.context.destination);
      }
      if (target === this.context.destination) connect.call(this, tap);
      return connect.call(this, target);
    };
"""

_OFFLINE_FLAGS = (
    "--headless=new",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)


@contextmanager
def chromium(size=DESKTOP, flags=()):
    """A WebDriver with a viewport of `size` that can reach only files and loopback."""
    webdriver = pytest.importorskip("selenium.webdriver", reason="needs python3-selenium")
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("needs chromium and chromium-driver")

    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for flag in (*_OFFLINE_FLAGS, *flags):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium refuses to start as root with one
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    options.ignore_local_proxy_environment_variables()
    browser = webdriver.Chrome(service=webdriver.chrome.service.Service(driver), options=options)
    try:
        width, height = size
        viewport = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", viewport)
        yield browser
    finally:
        browser.quit()


def console_errors(browser):
    """Script errors and failed loads since the last call."""
    return [entry["message"] for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]

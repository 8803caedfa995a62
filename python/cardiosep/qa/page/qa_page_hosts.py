"""The page from a web server, with no network, and in other browsers."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from analysing_page import SITE, built_page, page_on_a_phone
from commands import save_patient, wait_until
from firefox import firefox
from netns import isolated


@contextmanager
def hosted():
    """In a subfolder. A browser trusts loopback as it does HTTPS."""
    handler = partial(SimpleHTTPRequestHandler, directory=SITE.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
        finally:
            server.shutdown()


def test_it_can_be_installed_and_then_works_offline(tmp_path):
    save_patient(tmp_path / "chest.wav", heart_bpm=66)
    with page_on_a_phone() as page:
        with hosted() as address:
            page.load(address)
            page.wait_for(
                lambda: page.browser.execute_script("return !!navigator.serviceWorker.controller")
            )
            verdict = page.browser.execute_cdp_cmd("Page.getInstallabilityErrors", {})
            assert not verdict["installabilityErrors"]
        page.browser.execute_cdp_cmd("Network.clearBrowserCache", {})
        for name in ("", "index.html?from=home"):
            page.load(address + name)
            page.open(tmp_path / "chest.wav")
            assert float(page["heart-rate"].text) == pytest.approx(66, abs=2)


@pytest.mark.parametrize(
    "lack",
    [
        "delete window.WebAssembly",
        "delete window.DecompressionStream",
        "WebAssembly.validate = () => false",
    ],
)
def test_an_old_browser_is_told_so(lack):
    with page_on_a_phone() as page:
        page.before_each_load(lack)
        page.browser.get(built_page().as_uri())
        page.wait_for(lambda: "too old" in page["message"].text)
        assert not page["listen"].is_enabled()


@isolated
def test_firefox_analyses_a_recording(tmp_path):
    address = built_page().as_uri()
    save_patient(tmp_path / "chest.wav", heart_bpm=110)
    with firefox(tmp_path / "profile") as browser:

        def value(expression):
            return browser.execute_script(f"return document.querySelector{expression}")

        browser.ask("Navigate", url=address)
        wait_until(lambda: not value("('#open').disabled"))
        browser.ask("ElementSendKeys", id=browser.element("file"), text=str(tmp_path / "chest.wav"))
        wait_until(lambda: value("('.mark.S1')") or value("('#message').textContent"))
        assert not value("('#message').textContent")
        assert float(value("('#heart-rate').textContent")) == pytest.approx(110, abs=2)

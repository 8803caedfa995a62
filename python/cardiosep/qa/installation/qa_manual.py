"""The manual's commands, links and pictures."""

import re
import shlex
import subprocess
import sys

import pytest
from commands import cardiosep
from conftest import ROOT
from gnuradio.cardiosep import __version__
from gnuradio.cardiosep.cli import build_parser

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands_of(page):
    lines = "".join(blocks_of(page, "sh")).replace("\\\n", "").splitlines()
    words = (
        shlex.split(line.removesuffix("&"), comments=True)
        for line in lines
        if line.startswith(("cardiosep ", "./gr-cardiosep "))
    )
    return [each[1:] for each in words if each[1] in build_parser(())[1]]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_lead_somewhere(page):
    for words in commands_of(page):
        build_parser()[0].parse_args(words)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings
            ], target


@pytest.mark.parametrize(
    "name", ["first-recording", "files", "notebooks", "murmurs", "lung-sounds"]
)
def test_a_page_runs_as_written(name, tmp_path):
    page = ROOT / f"docs/{name}.md"
    for words in [["demo"], *(each for each in commands_of(page) if each[0] != "listen")]:
        cardiosep(*words, cwd=tmp_path)
    subprocess.run(
        [sys.executable, "-c", "".join(blocks_of(page, "python"))], cwd=tmp_path, check=True
    )
    assert len(list(tmp_path.rglob("summary.json"))) > 1


def test_both_changelogs_begin_with_this_version():
    for name in ("CHANGELOG.md", "debian/changelog"):
        assert re.search(r"\d+\.\d+\.\d+", (ROOT / name).read_text())[0] == __version__

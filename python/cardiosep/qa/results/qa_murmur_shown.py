"""The murmur and the rhythm, wherever a person reads them."""

import base64
import io
import os
import re
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from browser import PHONE, chromium, console_errors
from commands import cardiosep as command
from commands import index_of, summary_of, text_of, wait_until
from gnuradio import cardiosep
from gnuradio.cardiosep.live.console import Console, describe
from gnuradio.cardiosep.live.rtp import packetise
from gnuradio.cardiosep.live.ward.table import table
from listening import listening, patient
from murmurs import with_murmur

NEVER_SAID = r"stenosis|regurgit|fibrillation|arrhythm|disease|healthy|abnormal|\bnormal heart"


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """The output folder, and what the command printed."""
    folder = tmp_path_factory.mktemp("murmurs")
    sounds = {
        "diastolic": with_murmur(phases=(1.2, 1.7)),
        "hiss": np.random.default_rng(0).normal(size=80000),
        "plain": with_murmur(gain=0),
        "systolic": with_murmur(),
    }
    for name, samples in sounds.items():
        soundfile.write(folder / f"{name}.wav", samples, 8000, "FLOAT")
    out = folder / "out"
    return out, command("analyze", folder, "--out", out, "--describe", "--report").stdout


def test_the_table_the_index_and_its_page(batch):
    out, printed = batch
    rows = index_of(out)
    assert list(rows[0])[8:12] == ["path", "rhythm", "uneven_share", "murmur"]
    said = [(row["murmur"], row["murmur_timing"]) for row in rows]
    assert said == [("heard", "diastolic"), ("", ""), ("not heard", ""), ("heard", "systolic")]
    assert "Murmur not judged: no heartbeat heard" in rows[1]["notes"]
    assert re.search(r"steady +not heard .*plain", printed)
    assert "murmur not judged: no heartbeat heard" in printed
    assert re.search(r"heard\s+diastolic", text_of(out / "index.html"))


def test_each_says_how_often_it_is_wrong_and_none_diagnoses(batch):
    out, printed = batch
    summary = summary_of(out / "systolic")
    result = cardiosep.analyze(with_murmur(), 8000, describe=True)
    notebook = result._repr_html_().split("<img")[0]
    assert "harmless" in repr(result) and "harmless" in result.plot().texts[0].get_text()
    for text in (printed, notebook, *map(text_of, out.rglob("*.html"))):
        assert summary["murmur_notice"] in text and summary["rhythm_notice"] in text
        assert not re.search(NEVER_SAID, text, re.IGNORECASE)
        assert "no murmur" not in text.lower()
    assert "Hz; likelihood 9" in notebook


def test_the_index_gains_and_loses_its_columns_and_stays_one_file(tmp_path):
    soundfile.write(tmp_path / "a.wav", with_murmur()[:64000], 8000, "FLOAT")
    words, out = ("analyze", tmp_path / "a.wav", "--out", tmp_path / "out"), tmp_path / "out"
    for flags in ([], ["--describe"], []):
        assert "1 analysed" in command(*words, *flags).stdout
        assert ("murmur" in index_of(out)[0]) == (out / "a/murmur.csv").exists() == bool(flags)
        assert "1 up to date" in command(*words, *flags).stdout
    assert [path.name for path in out.glob("*.csv")] == ["index.csv"]


def test_a_later_run_without_reports_renews_their_page(tmp_path):
    soundfile.write(tmp_path / "a.wav", with_murmur()[:64000], 8000, "FLOAT")
    words, page = (
        ("analyze", tmp_path / "a.wav", "--out", tmp_path / "out"),
        tmp_path / "out/index.html",
    )
    command(*words, "--describe", "--report")
    assert "systolic" in text_of(page)
    command(*words)
    assert "systolic" not in text_of(page) and "report.html" not in page.read_text()


def test_a_long_report_holds_the_part_with_the_murmur(tmp_path):
    samples = np.r_[np.tile(with_murmur(gain=0), 4), np.tile(with_murmur(), 2)]
    cardiosep.analyze(samples, 8000, describe=True).save(tmp_path, report=True)
    page = (tmp_path / "report.html").read_text()
    assert 'class="mark murmur"' in page and 'aria-label="murmur"' in page


def test_the_report_shades_it_between_the_right_sounds(batch):
    place = """
        const mark = document.querySelector("#median-beat .mark." + arguments[0]);
        return mark && [mark.getBoundingClientRect().left, mark.getBoundingClientRect().right]
    """
    with chromium(PHONE) as browser:
        for name in ("systolic", "diastolic", "plain"):
            browser.get((batch[0] / name / "report.html").as_uri())
            s1, s2, murmur = (
                browser.execute_script(place, each) for each in ("S1", "S2", "murmur")
            )
            if name == "plain":
                assert (
                    murmur is None
                    and "murmur-alone" not in browser.page_source.split("</style>")[1]
                )
            else:
                after, before = (s1[1], s2[0]) if name == "systolic" else (s2[1], PHONE[0])
                assert after - 1 <= murmur[0] < murmur[1] - 20 < before - 19
            assert browser.execute_script(
                "return document.documentElement.scrollWidth <= innerWidth"
            )
            assert console_errors(browser) == []


@pytest.mark.parametrize("name", ["systolic", "diastolic"])
def test_the_report_plays_it_without_s1_and_s2(batch, name):
    page = (batch[0] / name / "report.html").read_text()
    played, rate = soundfile.read(
        io.BytesIO(base64.b64decode(re.search(r'"murmur" src="[^,]*,([^"]*)', page)[1]))
    )
    power, hertz = np.abs(np.fft.rfft(played)) ** 2, np.fft.rfftfreq(len(played), 1 / rate)
    assert len(played) == pytest.approx(11 * 0.85 * rate, rel=0.1)  # half of the beats
    assert power[hertz > 160].sum() > 0.9 * power.sum()  # the heart sounds are lower


def test_the_plot_shades_only_the_beats_that_had_it():
    plain = with_murmur(gain=0)
    result = cardiosep.analyze(np.r_[with_murmur(), with_murmur(), plain], 8000, describe=True)
    [shades] = [each for each in result.plot().axes[0].collections if each.get_label() == "murmur"]
    starts = [path.vertices[0, 0] for path in shades.get_paths()]
    assert len(starts) > 40
    assert max(starts) < 2 * len(plain) / 8000 + 5


@pytest.mark.parametrize(
    ("flags", "printed"),
    [
        ([], r"rhythm steady  murmur heard  wheeze"),
        (["--json"], r'"murmur": "heard", "murmur_reason": null, .*"murmur_timing": "systolic"'),
        (["--all"], r"Rhythm +Murmur +Wheeze/crackles +Loss\n.* steady +heard "),
    ],
    ids=["line", "JSON", "ward"],
)
def test_the_live_terminal_page_and_folder(flags, printed, tmp_path):
    packets = iter(packet for _, packet in packetise([patient(120, murmur=0.7)], 8000))
    arguments = "--describe", "--web", 0, "--out", tmp_path / "out", *flags
    with listening(tmp_path, *arguments) as listener, chromium(PHONE) as browser:
        browser.get(listener.page())

        def is_shown():
            listener.play([next(packets) for _ in range(25)], 0.02)
            on_page = browser.execute_script("return document.body.innerText")
            is_on_page = re.search(r"(?s)(?=.*harmless).*Rhythm\s+steady.*Murmur\s+heard", on_page)
            return is_on_page and re.search(printed, listener.output())

        wait_until(is_shown, 100)
        assert console_errors(browser) == []
        assert listener.end() == 0
    assert "harmless" in listener.errors()
    [path] = (tmp_path / "out").rglob("murmur.csv")
    assert "heard" in [row["murmur"] for row in index_of(path.parent, path.name)]
    assert summary_of(path.parent)["murmur_timing"] == "systolic"


def test_a_narrow_terminal_keeps_the_readings():
    status = {
        "state": "live",
        "time_s": 61,
        "wrong_sample_rate_hz": None,
        "confidence": 1,
        "loss_percent": 0,
    }
    status |= {
        "heart_rate_bpm": 120,
        "breathing_rate_bpm": 20,
        "rhythm": "uneven",
        "murmur": "not heard",
    }
    assert describe(status).endswith("murmur not heard  loss 0.0 %")
    assert len(line := describe(status, 79)) <= 79
    assert line.endswith("rhythm uneven  murmur not heard")

    written = []
    screen = SimpleNamespace(
        is_terminal=True,
        size=lambda: os.terminal_size((80, 24)),
        write=lambda text, **_: written.append(text),
    )
    Console(False, screen, screen).show(
        status | {"added_sounds": "wheeze", "name": None, "warnings": []}
    )
    assert written == [f"\r{line}\x1b[K\n        wheeze/crackles: wheeze\x1b[K\x1b[A"]


@pytest.mark.parametrize("murmur", [{}, {"murmur": "not heard", "added_sounds": "crackles"}])
def test_a_ward_s_table_fits_80_columns(murmur):
    row = {"name": "The bed by the far window", "source": "0" * 8, "state": "live", "time_s": 61}
    row |= {
        "confidence": 0,
        "loss_percent": 100,
        "reason": "no heartbeat heard",
        "rhythm": "uneven",
    }
    lines = table([row | murmur], 79)
    assert max(map(len, lines)) <= 79
    assert re.search(
        rf"uneven +{' +'.join(murmur.values())} *100.0%\s+no heartbeat heard", "\n".join(lines)
    )

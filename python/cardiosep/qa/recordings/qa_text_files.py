"""Tables and serial logs, as spreadsheets and boards write them."""

import random
import tracemalloc

import numpy as np
import pytest
from gnuradio import cardiosep
from gnuradio.cardiosep.recordings import RecordingError, open_recording

RATE = 1000
SOUND = cardiosep.simulate(8, RATE).mixture
TIMES = np.arange(len(SOUND)) / RATE
ECG = np.sin(TIMES * 7) ** 63


def table(*columns, separator=",", header=None, end="\n"):
    rows = (separator.join(f"{value:.5f}" for value in row) for row in zip(*columns, strict=True))
    return end.join([*[header] * bool(header), *rows, ""])


PLAIN = table(TIMES, SOUND, header="time,pcg")
SELF_DESCRIBING = {
    "plain": PLAIN,
    "no header": table(TIMES, SOUND),
    "milliseconds": table(TIMES * 1000, SOUND, header="Time (ms),Amplitude"),
    "tabs and an ECG": table(TIMES, ECG, SOUND, separator="\t", header="t\tECG\tPCG"),
    "spaces": table(TIMES, SOUND, separator="  ", header="# time  sound"),
    "decimal commas": table(TIMES, SOUND, separator=";", header="Zeit;PCG").replace(".", ","),
    "quoted decimal commas": '"'
    + table(TIMES, SOUND, separator='";"', end='"\n"')[:-1].replace(".", ",").replace(";", ","),
    "a title and empty rows": "Ward 3, visit 2\n\n" + PLAIN.replace("\n2.00000", "\n,\n\n2.00000"),
    "a rate in the title": "Sample rate: 1000 Hz\n" + table(SOUND),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "UTF-16": PLAIN.encode("utf-16"),
    "a byte-order mark": PLAIN.encode("utf-8-sig"),
}


def opened(folder, content, rate=None):
    (folder / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return open_recording(folder / "a.csv", None, rate)


@pytest.mark.parametrize("kind", SELF_DESCRIBING)
def test_the_sound_and_its_rate_are_found(kind, tmp_path):
    recording = opened(tmp_path, SELF_DESCRIBING[kind])
    assert recording.sample_rate == RATE
    np.testing.assert_allclose(recording.read(), SOUND, atol=1e-5)


@pytest.mark.parametrize(
    "content",
    [
        table(SOUND),
        table(SOUND).replace(".", ","),
        table(SOUND, end=","),
        table(np.arange(len(SOUND)), SOUND),
    ],
    ids=["a column", "decimal commas", "a row", "numbered rows"],
)
def test_without_times_the_rate_must_be_given(content, tmp_path):
    with pytest.raises(RecordingError, match="--rate"):
        opened(tmp_path, content)
    np.testing.assert_allclose(opened(tmp_path, content, RATE).read(), SOUND, atol=1e-5)


def test_a_serial_log(tmp_path):
    counts = 2048 + 900 * SOUND + 1900 * np.exp(-TIMES / 0.15)
    boot = (
        b"\xfe\x80ets Jun  8 2016\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\n115200\r\nready\r\n47\r\n"
    )
    opened(tmp_path, boot + b"".join(b"%d\r\n" % count for count in counts) + b"2", RATE)
    result = cardiosep.analyze(tmp_path / "a.csv", RATE)
    assert result.heart_rate_bpm == pytest.approx(72, rel=0.04)
    assert np.abs(result.heart + result.lung).max() <= 1


def test_uneven_times_get_a_warning_or_a_refusal(tmp_path):
    jittered = TIMES + np.random.default_rng(0).uniform(0, 0.9 / RATE, len(TIMES))
    recording = opened(tmp_path, table(jittered, SOUND, header="time,pcg"))
    assert recording.sample_rate == RATE
    assert any("uneven" in warning for warning in recording.warnings)
    with pytest.raises(RecordingError, match="uneven"):
        opened(tmp_path, table(TIMES + 2 * (TIMES > 3), SOUND, header="time,pcg"))


def test_text_is_streamed(tmp_path):
    def peak(repeats):
        (tmp_path / "a.txt").write_text(table(SOUND) * repeats)
        tracemalloc.start()
        try:
            assert sum(
                map(len, open_recording(tmp_path / "a.txt", None, RATE).chunks())
            ) == repeats * len(SOUND)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(40) < 1.3 * peak(10)


@pytest.mark.parametrize("seed", range(4))
def test_seeded_damage_gives_the_right_rate_or_a_refusal(seed, tmp_path):
    chance, refused = random.Random(seed), 0
    scraps = [
        *(bytes([byte]) for byte in b'\0\xff\n\r,;.\t"-e: 9'),
        b"1e999",
        b"nan",
        b"9" * 5000,
        b"25:61:00",
    ]
    for _ in range(40):
        content = chance.choice(list(SELF_DESCRIBING.values()))
        damaged = bytearray(content.encode() if isinstance(content, str) else content)[
            : chance.randrange(1, 12000)
        ]
        for _ in range(chance.choice([1, 3, 200])):
            at = chance.randrange(min(30, len(damaged) - 1), len(damaged))
            damaged[at : at + chance.randrange(3)] = chance.choice(scraps)
        try:
            recording = opened(tmp_path, bytes(damaged))
        except RecordingError:
            refused += 1
            continue
        assert np.isfinite(recording.read()).all()
        assert recording.sample_rate == pytest.approx(RATE, rel=0.05)
    assert 0 < refused < 40

"""WFDB records, laid out as PhysioNet's heart sound databases are."""

import numpy as np
import pytest
import soundfile
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.source import CUT_SHORT

FRAMES = 150001


def noise(bits, columns):
    limit = 2 ** (bits - 1)
    return np.random.default_rng(0).integers(1 - limit, limit, (FRAMES, columns))


def header(folder, *lines, encoding="ascii", newline="\n"):
    (folder / "r.hea").write_bytes(newline.join([*lines, "# Normal"]).encode(encoding))
    return folder / "r.hea"


def pack_212(values):
    first, second = (
        (np.append(values, [0] * (len(values) % 2)).astype(int) & 0xFFF).reshape(-1, 2).T
    )
    return np.c_[first & 0xFF, first >> 8 | (second >> 8) << 4, second & 0xFF].astype("u1")


PACKERS = {
    (16, 16): lambda v: v.astype("<i2"),
    (61, 16): lambda v: v.astype(">i2"),
    (160, 16): lambda v: (v + 32768).astype("<u2"),
    (80, 8): lambda v: (v + 128).astype("u1"),
    (24, 24): lambda v: v.astype("<i4").view("u1").reshape(-1, 4)[:, :3],
    (32, 32): lambda v: v.astype("<i4"),
    (212, 12): pack_212,
}


@pytest.mark.parametrize(("storage", "bits"), PACKERS)
def test_the_sound_is_found_among_the_signals(tmp_path, storage, bits):
    values = noise(bits, 3)
    (tmp_path / "r.dat").write_bytes(PACKERS[storage, bits](values.ravel()).tobytes())
    lines = [f"r.dat {storage} 1105.8(10)/mV 0 0 1 -2 0 {name}" for name in ("ECG", "Resp", "PCG")]
    path = header(tmp_path, f"r 3 8000 {FRAMES} 10:00:00", *lines)
    for name in ("r.hea", "r.dat", "r"):
        recording = open_recording(tmp_path / name)
        assert recording.sample_rate == 8000
        np.testing.assert_allclose(recording.read(), values[:, 2] / 2 ** (bits - 1), atol=1e-7)
    for channel in (2, "resp"):
        samples = open_recording(path, channel).read()
        np.testing.assert_allclose(samples, values[:, 1] / 2 ** (bits - 1), atol=1e-7)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("ascii", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_a_wav_file_as_the_signal_needs_no_ecg_file(tmp_path, encoding, newline):
    soundfile.write(tmp_path / "r.wav", noise(16, 1).astype("i2"), 2000)
    lines = f"r 2 2000 {FRAMES}", "r.wav 16+44 1 16 0 0 0 0 PCG", "r.dat 16 1000 16 0 0 3 0 ECG"
    recording = open_recording(header(tmp_path, *lines, encoding=encoding, newline=newline))
    np.testing.assert_array_equal(recording.read(), open_recording(tmp_path / "r.wav").read())


def test_several_samples_a_frame_with_one_missing_and_the_end_lost(tmp_path):
    values = noise(16, 5)
    values[0, 1] = -32768
    values[:-1].astype("<i2").tofile(tmp_path / "r.dat")
    lines = "r.dat 16 1 16 0 0 0 0 II", "r.dat 16x4 1 16 0 0 0 0 Apex"
    recording = open_recording(header(tmp_path, f"r 2 500 {FRAMES}", *lines))
    assert recording.sample_rate == 2000
    np.testing.assert_array_equal(recording.read()[1:], values[:-1, 1:].ravel()[1:] / 32768)
    assert recording.warnings[0] == CUT_SHORT
    assert "silenced: 1." in recording.warnings[1]


def test_flac_signal_file(tmp_path):
    values = noise(16, 2)
    soundfile.write(tmp_path / "r.dat", values.astype("i2"), 96000, format="FLAC")
    lines = [f"r.dat 516 1 16 0 0 0 0 {name}" for name in ("ECG", "PCG")]
    recording = open_recording(header(tmp_path, "r 2 4000", *lines))
    assert recording.sample_rate == 4000
    np.testing.assert_array_equal(recording.read(), values[:, 1] / 32768)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["Dear colleague,"], "not a WFDB header"),
        (["r 1 4,000 9", "r.dat 16"], "not a WFDB header"),
        (["r/2 1 4000 9", "a 4", "b 5"], "multi-segment"),
        (["r 2 4000 9", "r.dat 16"], "announces 2 signals and lists 1"),
        (["r 1 4000 9", "r.dat sixteen"], "malformed signal line"),
        (["r 1 4000 9", "gone.dat 16"], "gone.dat, is missing"),
        (["r 1 4000 9", "r.dat 310"], "format 310"),
        (["r 1 4000 9", "r.dat 16 1 16 0 0 0 0 MLII"], "only ECG"),
        (["r 1 333 9", "r.dat 16"], "333 Hz"),
    ],
)
def test_faulty_records_name_the_cause(tmp_path, lines, cause):
    (tmp_path / "r.dat").write_bytes(bytes(18))
    with pytest.raises(RecordingError, match=cause):
        open_recording(header(tmp_path, *lines))


def test_a_skewed_signal_starts_that_many_frames_into_its_file(tmp_path):
    values = noise(16, 2)
    values.astype("<i2").tofile(tmp_path / "r.dat")
    lines = ["r.dat 16 1 16 0 0 0 0 ECG", "r.dat 16:300 1 16 0 0 0 0 PCG"]
    found = open_recording(header(tmp_path, f"r 2 2000 {FRAMES}", *lines)).read()
    np.testing.assert_array_equal(found[: FRAMES - 300] * 32768, values[300:, 1])

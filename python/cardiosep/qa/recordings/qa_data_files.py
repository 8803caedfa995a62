"""MATLAB, NumPy, EDF and bare PCM files: the right signal at the right rate, or a refusal."""

import random
import struct
import zipfile

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import index_of, summary_of
from gnuradio import cardiosep
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.bare_pcm import PCM_FORMATS
from made_files import COUNTS, ECG, RATE, SOUND, assert_is_the_sound, save_edf, save_version_7_3
from scipy import io, signal

MATLAB = {
    "4": lambda path, variables: io.savemat(path, variables, format="4"),
    "5": io.savemat,
    "5, compressed": lambda path, variables: io.savemat(path, variables, do_compression=True),
    "7.3": save_version_7_3,
}
VARIABLES = {
    "rate first, a row": {"fs": RATE, "x": SOUND[None]},
    "rate last, a column": {"x": SOUND[:, None], "Fs": float(RATE)},
    "beside an ECG": {"ECG": ECG, "PCG": COUNTS, "sample_rate": RATE},
    "an ECG and one more": {"ecg": ECG, "y": SOUND, "fs": RATE},
    "a rate for each": {"ECG": ECG, "fs_ecg": 500, "PCG": SOUND, "fs_pcg": RATE},
    "times": {"t": np.arange(len(SOUND)) / RATE, "pcg": SOUND},
}


@pytest.mark.parametrize("layout", VARIABLES)
@pytest.mark.parametrize("version", [*MATLAB, "npz"])
def test_the_sound_and_its_rate_are_found(version, layout, tmp_path):
    path = tmp_path / ("a.npz" if version == "npz" else "a.mat")
    MATLAB.get(version, lambda path, named: np.savez_compressed(path, **named))(
        path, VARIABLES[layout]
    )
    assert_is_the_sound(open_recording(path))


@pytest.mark.parametrize("version", ["5", "7.3"])
def test_a_structure_is_searched_and_a_channel_can_be_named(version, tmp_path):
    MATLAB[version](tmp_path / "a.mat", {"record": {"ECG": ECG, "PCG": SOUND, "fs": RATE}})
    assert_is_the_sound(open_recording(tmp_path / "a.mat"))
    assert_is_the_sound(open_recording(tmp_path / "a.mat", "ECG"), ECG)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"ECG": ECG, "fs": RATE}, "only ECG"),
        ({"x": SOUND}, "--rate"),
        ({"x": SOUND, "fs": 2000, "sr": 4000}, "several sample rates"),
        ({"x": SOUND, "fs": 100}, "outside 400"),
        ({"fs": RATE}, "no series"),
    ],
)
def test_nothing_is_guessed(variables, cause, tmp_path):
    io.savemat(tmp_path / "a.mat", variables)
    with pytest.raises(RecordingError, match=cause):
        open_recording(tmp_path / "a.mat")


@pytest.mark.parametrize(("name", "width"), [("a.edf", 2), ("a.bdf", 3)])
def test_edf_and_bdf(name, width, tmp_path):
    save_edf(tmp_path / name, [("ECG II", 1000 * ECG[::4], 500), ("PCG", COUNTS, RATE)], width)
    assert_is_the_sound(open_recording(tmp_path / name))


@pytest.mark.parametrize("layout", PCM_FORMATS)
def test_bare_pcm(layout, tmp_path):
    kind, size = np.dtype(PCM_FORMATS[layout][0]), PCM_FORMATS[layout][1]
    half = 1 if kind.kind == "f" else 2.0 ** (8 * kind.itemsize - 1)
    samples = ((0.9 * SOUND / np.abs(SOUND).max() + (kind.kind == "u")) * half).astype(kind)
    samples.view("u1").reshape(len(SOUND), -1)[:, -size:].tofile(tmp_path / "a.raw")
    assert_is_the_sound(open_recording(tmp_path / "a.raw", None, RATE, layout))


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{"pcg": SOUND}]))
    np.savez(tmp_path / "a.npz", record=np.array([{"pcg": SOUND}]))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(RecordingError, match="can run code"):
            open_recording(tmp_path / name, None, RATE)


def test_a_header_that_lies_about_its_size_is_refused(tmp_path):
    np.save(tmp_path / "a.npy", SOUND)
    lying = (tmp_path / "a.npy").read_bytes().replace(b"(16000,), }      ", b"(16000000000,), }")
    (tmp_path / "a.npy").write_bytes(lying)
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("x.npy", lying)
    io.savemat(tmp_path / "a.mat", {"x": SOUND})
    good = (tmp_path / "a.mat").read_bytes()
    (tmp_path / "a.mat").write_bytes(
        good.replace(struct.pack("<i", len(SOUND)), struct.pack("<i", 2**31 - 1), 1)
    )
    save_edf(tmp_path / "a.edf", [("PCG", COUNTS, RATE)])
    good = (tmp_path / "a.edf").read_bytes()
    (tmp_path / "a.edf").write_bytes(good[:472] + b"99999999" + good[480:])  # samples a record
    for path in tmp_path.iterdir():
        with pytest.raises(RecordingError, match=r"larger than the file|size"):
            open_recording(path, None, RATE)


@pytest.mark.parametrize("name", ["4.mat", "5.mat", "7.3.mat", "a.npy", "a.npz", "a.edf"])
def test_seeded_damage_gives_a_recording_or_a_refusal(name, tmp_path):
    path, chance = tmp_path / name, random.Random(name)
    if name.endswith("mat"):
        MATLAB[path.stem](path, {"fs": RATE, "pcg": SOUND[:500]})
    elif name.endswith("edf"):
        save_edf(path, [("PCG", COUNTS[:RATE], RATE)])
    else:
        (np.save if name.endswith("npy") else np.savez)(path, SOUND[:500])
    good, refused = path.read_bytes(), 0
    for _ in range(60):
        damaged = bytearray(good[: chance.randrange(len(good))] if chance.random() < 0.2 else good)
        for _ in range(chance.randrange(4) if damaged else 0):
            damaged[chance.randrange(min(len(damaged), 600))] = chance.randrange(256)
        path.write_bytes(damaged)
        try:
            assert np.isfinite(open_recording(path, None, RATE).read()).all()
        except RecordingError:
            refused += 1
    assert 0 < refused < 60


def test_the_rate_flag_is_needed_is_overruled_aloud_and_is_part_of_resuming(tmp_path):
    np.save(tmp_path / "bare.npy", SOUND)
    soundfile.write(tmp_path / "told.wav", SOUND, RATE)
    words = ["analyze", tmp_path / "bare.npy", tmp_path / "told.wav", "--out", tmp_path / "out"]
    assert "--rate" in command(*words, status=1).stderr
    assert "2000" in command(*words, "--rate", 3000).stderr
    rates = [summary_of(tmp_path / "out" / name)["heart_rate_bpm"] for name in ("bare", "told")]
    assert rates == pytest.approx([108, 72], rel=0.04)
    command(*words, "--rate", RATE)
    assert summary_of(tmp_path / "out/bare")["heart_rate_bpm"] == pytest.approx(72, rel=0.04)
    assert "2 up to date" in command(*words, "--rate", RATE).stdout


@pytest.mark.parametrize("rate", [400, 500])
def test_a_low_rate_gives_the_heart_rate_and_a_warning(rate, tmp_path):
    np.save(tmp_path / "a.npy", signal.resample_poly(SOUND, rate, RATE))
    result = cardiosep.analyze(tmp_path / "a.npy", rate)
    assert result.heart_rate_bpm == pytest.approx(72, rel=0.04)
    assert any(f"{rate // 2} Hz" in warning for warning in result.summary["warnings"])


def test_a_folder_search_takes_recordings_and_leaves_labels_notes_and_results(tmp_path):
    times = np.arange(len(SOUND)) / RATE
    io.savemat(tmp_path / "one.mat", {"PCG": SOUND, "fs": RATE})
    save_edf(tmp_path / "two.edf", [("PCG", COUNTS, RATE)])
    np.savetxt(tmp_path / "three.csv", np.c_[times, SOUND], delimiter=",", header="time,pcg")
    io.savemat(tmp_path / "states.mat", {"state_ans": np.arange(300) % 4})
    np.savetxt(
        tmp_path / "marks.tsv",
        np.c_[np.arange(400) * 0.2, np.arange(1, 401) * 0.2, np.arange(400) % 4],
    )
    np.save(tmp_path / "features.npy", SOUND)
    (tmp_path / "notes.txt").write_text("Recorded at 4000 Hz.\n")
    (tmp_path / "empty.csv").touch()
    for _ in range(2):
        command("analyze", tmp_path, "--out", tmp_path / "out", "--labels", "audacity,circor")
        assert {row["file"] for row in index_of(tmp_path / "out")} == {
            "one.mat",
            "two.edf",
            "three.csv",
        }

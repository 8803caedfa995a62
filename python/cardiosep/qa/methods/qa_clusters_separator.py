"""The three criteria of `clusters`, its two modes, and its dictionary."""

import numpy as np
import pytest
import soundfile
from chest import RATE, heart_sound, lung_sound, nmse_db
from commands import cardiosep as command
from flowgraphs import run_block
from gnuradio import cardiosep
from gnuradio.cardiosep.methods import clusters, heart_dictionary, model_file

HEART, LUNG = heart_sound(6, hertz=60), lung_sound(6)


def heart_of(audio, **options):
    return run_block(cardiosep.clusters_separator(**options), audio).outputs[0]


@pytest.mark.parametrize("criterion", ["spectral", "rolloff", "temporal"])
def test_each_criterion_finds_the_heart_alone(criterion):
    assert nmse_db(heart_of(HEART + LUNG, criteria=criterion, components=8), HEART) < -15


def test_the_vote_decides_where_criteria_disagree():
    # Roll-off takes a steady hum for heart; the other two criteria do not.
    hum = np.sin(2 * np.pi * 235 * np.arange(len(HEART)) / RATE) * np.linspace(0.5, 1.5, len(HEART))
    for vote, expected in (("any", HEART + hum), ("majority", HEART), ("all", HEART)):
        assert nmse_db(heart_of(HEART + hum, vote=vote, components=2), expected) < -12


def test_temporal_correlation_is_that_of_the_on_off_patterns():
    rng = np.random.default_rng(0)
    beat = np.arange(200) % 10 < 2
    magnitudes = rng.random((heart_dictionary.BINS, 200))
    magnitudes[:4] = beat
    other = rng.random(200)
    found = clusters.temporal_correlation(
        np.array([3 + beat, 1 - beat, other, np.ones(200)]), magnitudes
    )
    expected = [1, -1, np.corrcoef(other >= other.mean(), beat)[0, 1], 0]
    np.testing.assert_allclose(found, expected, atol=1e-5)


def test_offline_refuses_a_recording_past_its_limit():
    silence = np.zeros((clusters.OFFLINE_LIMIT_S + 1) * RATE, np.float32)
    with pytest.raises(ValueError, match=r"at most 610 s.*--online"):
        cardiosep.analyze(silence, RATE, method="clusters", beats="none")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"criteria": "spectral,pitch"}, "criteria must be among"),
        ({"criteria": []}, "criteria must be among"),
        ({"criteria": 3}, "criteria must be among"),
        ({"criteria": "temporal", "online": True}, "whole recording"),
        ({"vote": "most"}, "vote must be one of"),
        ({"dictionary": "missing.npz"}, "cannot read the heart dictionary"),
    ],
)
def test_wrong_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        cardiosep.clusters_separator(**options)


def test_a_learned_dictionary_finds_a_heart_that_the_shipped_one_misses(tmp_path):
    valve, lung = heart_sound(6, hertz=1200), lung_sound(6)
    (tmp_path / "hearts").mkdir()
    for hertz in (1195, 1200, 1205):
        soundfile.write(
            tmp_path / "hearts" / f"{hertz}.wav", heart_sound(2, hertz)[::2] / 10, RATE // 2
        )
    soundfile.write(tmp_path / "mix.wav", (valve + lung) / 10, RATE)
    learned = tmp_path / "valves"
    command("learn-dictionary", tmp_path / "hearts", "--out", learned, "--size", 2)
    assert heart_dictionary.load(learned).shape == (heart_dictionary.BINS, 2)

    flags = [
        "--method",
        "clusters",
        "--criteria",
        "spectral",
        "--components",
        4,
        "--dictionary",
        learned,
    ]
    command("analyze", tmp_path / "mix.wav", "--out", tmp_path / "out", *flags)
    assert nmse_db(10 * soundfile.read(tmp_path / "out/mix/heart.wav")[0], valve) < -15
    assert nmse_db(heart_of(valve + lung, criteria="spectral", components=4), valve) > -1


def test_learning_names_each_unusable_file_and_replaces_no_recording(tmp_path):
    for name, audio in (
        ("good", HEART / 10),
        ("flat", np.full(2 * RATE, 0.1)),
        ("short", HEART[:900]),
    ):
        soundfile.write(tmp_path / f"{name}.wav", audio, RATE)
    (tmp_path / "text.wav").write_text("no audio")
    done = command("learn-dictionary", tmp_path, "--out", tmp_path / "d.npz", status=1)
    assert "1 of 4 recordings" in done.stdout
    for complaint in ("flat.wav: it is silent", "short.wav: it is shorter", "text.wav: "):
        assert complaint in done.stderr
    before = (tmp_path / "good.wav").read_bytes()
    command("learn-dictionary", tmp_path, "--out", tmp_path / "good.wav", status=2)
    assert (tmp_path / "good.wav").read_bytes() == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": model_file.FORMAT_VERSION + 1}, "format version 2"),
        ({"kind": "weights"}, "is not a heart dictionary"),
        ({"spectra": np.ones((100, 2))}, "257 bins"),
        ({"spectra": -np.ones((257, 2))}, "non-negative"),
        ({"spectra": np.full((257, 2), np.nan)}, "finite"),
        ({"spectra": np.array([{}])}, "damaged"),  # only pickle could load this
    ],
)
def test_a_wrong_dictionary_is_refused(tmp_path, change, message):
    with np.load(heart_dictionary.SHIPPED) as shipped:
        np.savez(tmp_path / "d.npz", **{**shipped, **change})
    with pytest.raises(ValueError, match=message):
        heart_dictionary.load(tmp_path / "d.npz")


def test_a_damaged_dictionary_is_refused_or_unchanged(tmp_path):
    path, rng = tmp_path / "d.npz", np.random.default_rng(0)
    heart_dictionary.save(path, rng.random((heart_dictionary.BINS, 1)), "")
    content, spectra, refused = path.read_bytes(), heart_dictionary.load(path), 0
    for at in range(0, len(content), 5):
        for damaged in (
            content[:at],
            content[:at] + bytes([rng.integers(256)]) + content[at + 1 :],
        ):
            path.write_bytes(damaged)
            try:
                loaded = heart_dictionary.load(path)
            except ValueError as error:
                assert str(path) in str(error)
                refused += 1
            else:
                np.testing.assert_array_equal(loaded, spectra)
    assert refused > len(content) // 5

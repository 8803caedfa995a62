"""sounds.csv, and the labels for other tools."""

from itertools import pairwise

import numpy as np
import pytest
import soundfile
from commands import cardiosep, index_of
from gnuradio.cardiosep import simulate

PATIENT = simulate(10, lung_level=0.3)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """A heart, then ten seconds without one, then the heart again."""
    folder = tmp_path_factory.mktemp("labels")
    away = simulate(10, heart_bpm=0).mixture
    soundfile.write(folder / "a.wav", np.r_[PATIENT.mixture, away, PATIENT.mixture], 8000)
    cardiosep("analyze", folder / "a.wav", "--out", folder, "--labels", "audacity,circor")
    return folder / "a"


def rows_of(path):
    return [line.split("\t") for line in path.read_text().splitlines()]


def test_each_beat_has_its_edges_and_confidence(result):
    sounds, beats = index_of(result, "sounds.csv"), index_of(result, "beats.csv")
    assert [{"time_s": row["time_s"], "sound": row["sound"]} for row in sounds] == beats
    edges = np.array(
        [[float(row[key]) for key in ("start_s", "time_s", "end_s")] for row in sounds]
    )
    assert (np.diff(edges.ravel()) >= 0).all()
    assert 0.04 < np.median(edges[:, 2] - edges[:, 0]) < 0.15
    assert all(0 < float(row["confidence"]) <= 1 for row in sounds)
    for beat in PATIENT.beats[2:-2]:
        assert ((edges[:, 0] < beat.time_s) & (beat.time_s < edges[:, 2])).any()
    assert not ((edges[:, 1] > 11.5) & (edges[:, 1] < 19.5)).any()


def test_audacity_s_labels_are_regions(result):
    expected = [
        (float(r["start_s"]), float(r["end_s"]), r["sound"]) for r in index_of(result, "sounds.csv")
    ]
    assert [(float(a), float(b), text) for a, b, text in rows_of(result / "labels.txt")] == expected


def test_circor_s_states_cover_the_recording_and_go_round_in_order(result):
    starts, ends, states = np.array(rows_of(result / "states.tsv"), float).T
    assert (starts[0], ends[-1]) == (0, 30)
    np.testing.assert_array_equal(starts[1:], ends[:-1])
    assert states[np.searchsorted(ends, 15)] == 0
    steps = {(a, b) for a, b in pairwise(states) if a and b}
    assert steps == {(1, 2), (2, 3), (3, 4), (4, 1)}


def test_labels_can_be_added_later_and_an_edited_file_is_kept(tmp_path):
    soundfile.write(tmp_path / "a.wav", PATIENT.mixture, 8000)
    words = ["analyze", tmp_path / "a.wav", "--out", tmp_path]
    cardiosep(*words)
    cardiosep(*words, "--labels", "audacity")
    assert rows_of(tmp_path / "a/labels.txt")
    (tmp_path / "a/labels.txt").write_text("1\t2\tmurmur\n")
    assert "edited" in cardiosep(*words, "--labels", "audacity", "--redo", status=1).stderr
    assert rows_of(tmp_path / "a/labels.txt") == [["1", "2", "murmur"]]

import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from flowgraphs import frames_of, run_block
from gnuradio import cardiosep
from gnuradio.cardiosep.data import GUIDE_WEIGHTS


def guided(frames, **options):
    return run_block(cardiosep.guide(), frames, outputs=2, **options).outputs


def test_inference_equals_the_training_model():
    reference = np.load(Path(__file__).with_name("guide_reference.npz"))
    frames = np.pad(reference["frames"].astype(np.float32).view(np.complex64), ((0, 0), (0, 128)))
    mask, states, noise = run_block(cardiosep.guide(), frames, outputs=3).outputs
    np.testing.assert_allclose(noise[::8, :128], reference["noise"], atol=2e-4)
    np.testing.assert_allclose(states, reference["states"], atol=2e-4)
    np.testing.assert_allclose(mask[::8, :128], reference["mask"], atol=2e-4)
    assert not mask[:, 128:].any()


def test_neither_buffer_sizes_nor_gain_matter():
    frames = frames_of(cardiosep.simulate(5).mixture)
    expected = np.hstack(guided(frames))
    np.testing.assert_array_equal(np.hstack(guided(frames, most_items=1)), expected)
    for gain in (1e-8, 1e6):
        np.testing.assert_allclose(np.hstack(guided(frames * gain)), expected, atol=1e-3)


def test_it_looks_no_further_ahead_than_it_says():
    frames = frames_of(cardiosep.simulate(4).mixture)
    changed = frames.copy()
    changed[200:] *= 30
    first_changed = np.flatnonzero((guided(frames)[0] != guided(changed)[0]).any(axis=1))[0]
    assert (200 - first_changed) * 0.016 == pytest.approx(cardiosep.guide().latency_s)
    assert cardiosep.analyzer().latency_s <= 0.3


def test_a_bad_past_is_forgotten():
    frames = frames_of(cardiosep.simulate(18).mixture)
    spoiled = frames.copy()
    spoiled[20:60], spoiled[60:70], spoiled[70:150] = np.nan, 1e12, 0
    found, expected = np.hstack(guided(spoiled)), np.hstack(guided(frames))
    assert np.isfinite(found).all()
    np.testing.assert_allclose(found[900:], expected[900:], atol=1e-3)


def signed(body):
    return body + struct.pack("<I", zlib.crc32(body))


DAMAGE = {
    "not a guide weights file": lambda good: b"RIFF" + good[4:],
    "format version is 3": lambda good: good[:8] + b"\3" + good[9:],
    "checksum does not match": lambda good: good[:5000] + bytes([good[5000] ^ 1]) + good[5001:],
    "damaged or cut short": lambda good: good[:-100],
    "it is cut short": lambda good: signed(good[:-104]),
    "longer than its header": lambda good: signed(good),
    "channels must be from": lambda good: signed(good[:16] + b"\xff" * 4 + good[20:-4]),
    "not a finite number": lambda good: signed(good[:-8] + struct.pack("<f", np.nan)),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_bad_weights_are_refused_with_the_cause(cause, tmp_path):
    (tmp_path / "bad").write_bytes(DAMAGE[cause](GUIDE_WEIGHTS.read_bytes()))
    with pytest.raises(ValueError, match=f"bad: .*{cause}"):
        cardiosep.guide(tmp_path / "bad")


def test_missing_weights_are_named(tmp_path):
    with pytest.raises(ValueError, match="absent: No such file"):
        cardiosep.guide(tmp_path / "absent")


def test_users_weights_are_the_ones_used(tmp_path):
    good = GUIDE_WEIGHTS.read_bytes()
    assert len(good) < 2_000_000
    (tmp_path / "deaf").write_bytes(signed(good[:-8] + struct.pack("<f", 1000)))  # no-heart bias
    mixture = cardiosep.simulate(6).mixture
    assert cardiosep.analyze(mixture, 8000, weights=str(tmp_path / "deaf")).heart_rate_bpm is None
    assert cardiosep.analyze(mixture, 8000).heart_rate_bpm == pytest.approx(72, rel=0.03)

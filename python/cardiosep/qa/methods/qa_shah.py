"""The two methods of Shah, Koch and Papadias: `reference-spectra` and `cofactor`."""

import numpy as np
import pytest
import soundfile
from chest import RATE, cry, heart_sound, lung_sound, nmse_db
from commands import cardiosep as command
from flowgraphs import run_block
from gnuradio import cardiosep
from gnuradio.cardiosep.methods.factors import unit_columns, without_white_noise
from gnuradio.cardiosep.methods.reference_spectra import cluster_bases


def test_a_reference_grows_along_a_chain_of_similar_bases():
    # Only the first two touch a region. The others join through a neighbour.
    bases = np.zeros((7, 5))
    for column, first_bin in enumerate((0, 5, 2, 1)):
        bases[first_bin : first_bin + 2, column] = 1
    bases[4:6, 4] = 1
    units = unit_columns(bases)
    found = cluster_bases(bases, np.eye(7)[:, [0, 6]])
    np.testing.assert_allclose(found.T, [units[:, [0, 2, 3]].sum(1), units[:, [1, 4]].sum(1)])


def test_the_dynamic_update_follows_spectra_that_change():
    # The heart moves into the band that the lungs had.
    heart = np.concatenate([heart_sound(3.2, 50), heart_sound(6.4, 140) + heart_sound(6.4, 90)])
    lung = np.concatenate([lung_sound(3.2, (110, 400)), lung_sound(6.4, (500, 800))])
    errors = []
    for update_every in (1, 0):
        block = cardiosep.reference_spectra_separator(update_every=update_every)
        errors.append(
            nmse_db(run_block(block, heart + lung).outputs[0][4 * RATE :], heart[4 * RATE :])
        )
    assert errors[0] < -15
    assert errors[1] > -8


def test_white_noise_is_lowered_and_a_tone_is_kept():
    magnitudes = np.random.default_rng(0).rayleigh(size=(129, 200))
    magnitudes[10] = 50
    cleaned = without_white_noise(magnitudes)
    assert cleaned[10] == pytest.approx(50, rel=0.01)
    assert np.sum(cleaned[20:] ** 2) < 0.5 * np.sum(magnitudes[20:] ** 2)


def test_cofactor_takes_a_cry_out_and_writes_it_as_noise(tmp_path):
    sources = {"heart": heart_sound(7), "lung": lung_sound(7), "noise": cry(7)}
    soundfile.write(tmp_path / "ward.wav", sum(sources.values()) / 12, RATE)
    soundfile.write(tmp_path / "held.wav", heart_sound(4, period_s=0.7)[::4] / 99, RATE // 4)
    soundfile.write(tmp_path / "quiet.flac", (heart_sound(4) + lung_sound(4, seed=2)) / 12, RATE)
    references = ["--breath-hold", "held.wav", "--quiet-recording", "quiet.flac"]
    command(
        "analyze", "ward.wav", "--out", "out", "--method", "cofactor", *references, cwd=tmp_path
    )
    for name, source in sources.items():
        assert nmse_db(12 * soundfile.read(tmp_path / f"out/ward/{name}.wav")[0], source) < -12


@pytest.mark.parametrize("name", ["breath_hold", "quiet_recording"])
@pytest.mark.parametrize(
    ("recording", "message"),
    [
        (None, "needs two more recordings"),
        ("", "needs two more recordings"),
        ("missing.wav", "no such file"),
        (np.full(2 * RATE, 0.1), "silent"),
        (np.full(2 * RATE, np.nan), "silent"),
        (heart_sound(0.5), "shorter than 1 s"),
        (np.ones((RATE, 2)), "one channel"),
    ],
)
def test_an_unusable_reference_is_explained(name, recording, message):
    references = {"breath_hold": heart_sound(2), "quiet_recording": lung_sound(2), name: recording}
    with pytest.raises(ValueError, match=message) as raised:
        cardiosep.cofactor_separator(**references)
    assert name in str(raised.value)

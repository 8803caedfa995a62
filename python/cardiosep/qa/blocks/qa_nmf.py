import numpy as np
import pytest
from chest import heart_sound, lung_sound
from flowgraphs import frames_of, run_block
from gnuradio import cardiosep
from gnuradio.cardiosep.native import kernels


def reference_nmf(data, bases, activations, iterations, sparsity=0):
    for _ in range(iterations):
        ratio = data / (bases @ activations + 1e-12)
        bases = bases * (ratio @ activations.T) / activations.sum(axis=1)
        ratio = data / (bases @ activations + 1e-12)
        activations = activations * (bases.T @ ratio) / (bases.sum(axis=0)[:, None] + sparsity)
    return bases, activations


def reference_start(data, rank):
    left, values, right = np.linalg.svd(data, full_matrices=False)
    roots = np.sqrt(values[:rank])
    return np.abs(left[:, :rank]) * roots, np.abs(right[:rank]) * roots[:, None]


def problem(bins, frames, rank):
    rng = np.random.default_rng(bins)
    return [rng.random(shape) + 0.01 for shape in ((bins, frames), (bins, rank), (rank, frames))]


@pytest.mark.parametrize("shape", [(257, 313, 32), (7, 1023, 3), (33, 2, 5)])
@pytest.mark.parametrize("sparsity", [0, 2])
def test_updates_equal_numpy(shape, sparsity):
    arguments = (*problem(*shape), 20, sparsity)
    for found, expected in zip(kernels.nmf(*arguments), reference_nmf(*arguments), strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-3, atol=1e-7)


@pytest.mark.parametrize("sparsity", [0, 5])
def test_the_cost_never_rises(sparsity):
    data = np.abs(kernels.stft(cardiosep.simulate(4).mixture, 512, 256)).astype(float)
    factors, costs = kernels.svd_start(data, 16), []
    for _ in range(100):
        factors = kernels.nmf(data, *factors, 1, sparsity)
        bases, activations = (factor.astype(float) for factor in factors)
        model = bases @ activations
        divergence = np.sum(data * np.log(data / model + 1e-30) - data + model)
        costs.append(divergence + sparsity * activations.sum())
    assert np.all(np.diff(costs) <= 1e-6 * costs[0])
    assert costs[-1] < 0.9 * costs[0]


def test_the_start_equals_a_full_svd():
    data = np.abs(kernels.stft(cardiosep.simulate(10).mixture, 512, 256))
    (bases, activations), (full_bases, full) = (
        kernels.svd_start(data, 32),
        reference_start(data, 32),
    )
    np.testing.assert_allclose(bases[:, :12], full_bases[:, :12], atol=5e-3)
    np.testing.assert_allclose(activations[:12], full[:12], atol=5e-3)


def test_roll_off_equals_that_of_the_whole_component():
    _, bases, activations = problem(257, 40, 6)
    energy = (bases.T[:, :, None] * activations[:, None, :]) ** 2
    expected = energy[:, :17].sum(axis=(1, 2)) / energy.sum(axis=(1, 2))
    np.testing.assert_allclose(kernels.low_band_share(bases, 17), expected, rtol=1e-5)


@pytest.mark.parametrize("bad", [np.nan, -1, np.inf])
def test_bad_magnitudes_are_refused(bad):
    data, bases, activations = problem(8, 9, 2)
    data[3, 3] = bad
    with pytest.raises(ValueError, match="magnitudes must be"):
        kernels.nmf(data, bases, activations, 1)


def test_the_block_equals_the_published_algorithm():
    mixture = heart_sound(3) + lung_sound(3)
    spectra = kernels.stft(mixture, 512, 256)
    data = np.abs(spectra) / np.abs(spectra).mean()
    bases, activations = reference_nmf(data, *reference_start(data, 4), 100)
    is_heart = (bases[:17] ** 2).sum(axis=0) >= 0.85 * (bases**2).sum(axis=0)
    heart, lung = (bases[:, part] @ activations[part] for part in (is_heart, ~is_heart))
    expected = (spectra * heart**2 / (heart**2 + lung**2)).T

    block = cardiosep.nmf_separator(hop=256, components=4, tolerance=0, step_s=10)
    found = run_block(block, frames_of(mixture, 256)).outputs[0].view(np.complex64)
    assert 0 < is_heart.sum() < 4
    assert np.linalg.norm(found[:, 1:] - expected[:, 1:-1]) < 0.01 * np.linalg.norm(expected)


@pytest.mark.parametrize("with_mask", [False, True])
def test_streaming_separates_and_sums_to_the_input(with_mask):
    heart, mixture = frames_of(heart_sound(14)), frames_of(heart_sound(14) + lung_sound(14))
    inputs = [mixture]
    if with_mask:
        inputs.append(np.tile(np.where(np.arange(256) < 17, 0.9, 0.1), (len(mixture), 1)))
    whole, cut, threaded = (
        run_block(cardiosep.nmf_separator(threads=n), *inputs, outputs=2, most_items=most).outputs
        for n, most in ((1, None), (1, 3), (2, None))
    )
    np.testing.assert_array_equal(whole, cut)
    np.testing.assert_array_equal(whole, threaded)
    found, lung = (frames.view(np.complex64) for frames in whole)
    np.testing.assert_allclose(found + lung, mixture, atol=1e-4)
    assert np.linalg.norm(found - heart) < 0.2 * np.linalg.norm(heart)


def test_nmf_sharpens_a_blurred_mask():
    heart, mixture = frames_of(heart_sound(8)), frames_of(heart_sound(8) + lung_sound(8))
    mask = np.tile(np.where(np.arange(256) < 17, 0.7, 0.3), (len(mixture), 1))
    plain, refined = (
        run_block(cardiosep.nmf_separator(refinement=share), mixture, mask).outputs[0]
        for share in (0, 1)
    )
    np.testing.assert_allclose(plain.view(np.complex64)[:, 1:], (mixture * mask)[:, 1:], atol=1e-4)
    errors = [np.linalg.norm((x.view(np.complex64) - heart)[200:]) for x in (plain, refined)]
    assert errors[1] < 0.7 * errors[0]

"""The stages of the wavelet methods, each against an answer known beforehand."""

import numpy as np
import pytest
import pywt
from chest import heart_sound, lung_sound
from gnuradio import cardiosep
from gnuradio.cardiosep.methods.options import WAVELET_METHODS
from gnuradio.cardiosep.methods.wavelet import (
    ANALYTIC_RATE,
    banks,
    cycle,
    features,
    selector,
    unmixing,
)
from gnuradio.cardiosep.methods.wavelet.components import Components
from scipy import signal


def complex_noise(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def leakage(gains):
    """For each row, the second largest gain against the largest."""
    ordered = np.sort(np.abs(gains), axis=-1)
    return ordered[..., -2] / ordered[..., -1]


def test_the_stationary_bank_is_the_wavelet_transform():
    spectrum = complex_noise(np.random.default_rng(0), 1024)
    audio = np.fft.irfft(spectrum, 2048)
    levels = pywt.swt(audio, "bior1.3", 6)
    bank = banks.stationary(1024)
    details = np.fft.irfft(bank.analysis * spectrum, 2048)
    np.testing.assert_allclose(details, [detail for _, detail in levels], atol=1e-6)
    approximation = pywt.iswt([(low, 0 * detail) for low, detail in levels], "bior1.3")
    np.testing.assert_allclose(np.fft.irfft(bank.below * spectrum, 2048), approximation, atol=1e-6)


@pytest.mark.parametrize("method", WAVELET_METHODS)
def test_all_components_together_are_the_audio(method):
    audio = heart_sound(4) + lung_sound(4)
    components = Components(audio, method)
    assert len(components.filters) == (6 if method == "swt-pca" else 17)
    restored = components.filtered(components.filters.sum(axis=0) + components.bank.below)
    assert np.std(restored - audio) < 0.01


def test_pca_gives_uncorrelated_components_strongest_first():
    rng = np.random.default_rng(0)
    bands = complex_noise(rng, 5, 5) @ complex_noise(rng, 5, 1000)
    sources = unmixing.pca(bands) @ bands
    covariance = sources @ sources.conj().T
    np.testing.assert_allclose(covariance, np.diag(np.sort(np.diag(covariance))[::-1]), atol=1e-6)


@pytest.mark.parametrize("size", [2, 6, 17])
def test_matrices_with_common_eigenvectors_become_diagonal(size):
    rng = np.random.default_rng(size)
    vectors = np.linalg.qr(complex_noise(rng, size, size))[0]
    matrices = vectors * complex_noise(rng, 8, 1, size) @ vectors.conj().T
    assert leakage(unmixing.joint_diagonaliser(matrices).conj().T @ vectors).max() < 1e-4


def test_sobi_unmixes_sources_of_different_spectra():
    rng = np.random.default_rng(0)
    poles = 0.9 * np.exp(1j * np.array([0.2, 0.7, 1.5, 2.5]))
    sources = np.array(
        [signal.lfilter([1], [1, -pole], complex_noise(rng, 20000)) for pole in poles]
    )
    mixing = complex_noise(rng, 4, 4)
    assert leakage(unmixing.sobi(mixing @ sources, np.arange(1, 9)) @ mixing).max() < 0.05


def test_sobi_lags_surround_the_first_three_cycles():
    components = Components(heart_sound(8, period_s=0.75), "cwt-pca")
    assert components.period == pytest.approx(1500, abs=2)
    lags = cycle.sobi_lags(components.spectrum, 1450, components.length)
    assert list(lags) == [lag for lag in range(3, 4600, 3) if min(lag % 1500, -lag % 1500) <= 20]


def test_phase_warping_finds_the_periodic_source_of_an_uneven_beat():
    rng = np.random.default_rng(0)
    beats = np.cumsum([300, *rng.integers(1400, 1800, 12)])
    time = np.arange(beats[-1] + 500)
    envelope = np.exp(-0.5 * ((time - beats[:, None]) / 30) ** 2).sum(axis=0)
    peaks = cycle.s1_peaks(envelope + 0.6 * np.roll(envelope, 450), 1600)
    np.testing.assert_array_equal(peaks, beats)

    phase = np.interp(time, beats, np.arange(len(beats)))
    # The rival repeats exactly at the mean interval, so a fixed lag would choose it.
    rival = np.exp(2j * np.pi * 37 * time / 1600)
    sources = np.array([np.exp(2j * np.pi * 20 * phase), rival, complex_noise(rng, len(time))])
    mixing = complex_noise(rng, 3, 3)
    first = unmixing.pica(mixing @ sources, *cycle.same_phase_pairs(peaks))[0] @ mixing
    assert np.abs(first).argmax() == 0
    assert leakage(first) < 0.05


def test_features_tell_band_and_periodicity():
    components = Components(heart_sound(8, hertz=120), "cwt-pca")
    hiss = [lung_sound(8, band) for band in ((250, 350), (500, 900), (1050, 1150), (1400, 1800))]
    spectra = np.array([components.spectrum, *map(components.spectrum_of, hiss)])
    described = features.describe(spectra, components.length, round(0.8 * ANALYTIC_RATE))
    assert described.shape == (5, features.COUNT)
    assert described[0, features.PEAK_HZ] == pytest.approx(120, abs=4)
    np.testing.assert_allclose(described[:, 1:6], np.eye(5), atol=0.03)
    spread, repetition = described[:, 6:].T
    assert spread[0] < 0.01 < 0.05 < spread[1:].min()
    assert repetition[1:].max() < 0.3 < 0.8 < repetition[0]


def peaking_at(*hertz):
    described = np.zeros((len(hertz), features.COUNT))
    described[:, features.PEAK_HZ] = hertz
    return described


def test_the_selector_follows_the_nearest_examples():
    examples = np.repeat(peaking_at(60, 400, 1500), selector.NEIGHBOURS, axis=0)
    chooser = selector.Selector(examples, np.repeat(selector.SOURCES, selector.NEIGHBOURS))
    assert list(chooser.select(peaking_at(1200, 80, 300, 40))) == [2, 0, 1, 0]


@pytest.mark.parametrize(
    ("only_label", "hertz", "expected"),
    [
        (selector.NOISE, (900, 380, 70, 150), [2, 1, 0, 2]),
        (selector.HEART, (900, 380, 70, 150), [0, 1, 0, 0]),
        (selector.LUNG, (900, 380, 70, 150), [1, 1, 0, 1]),
        (selector.NOISE, (390, 900, 1500), [0, 1, 2]),
    ],
)
def test_a_source_without_components_gets_the_nearest_peak(only_label, hertz, expected):
    chooser = selector.Selector(peaking_at(*range(100, 120)), np.full(20, only_label))
    assert list(chooser.select(peaking_at(*hertz))) == expected


def test_the_shipped_examples_know_a_heart_from_a_breath():
    components = Components(heart_sound(8), "cwt-pca")
    spectra = np.array([components.spectrum, components.spectrum_of(lung_sound(8))])
    described = features.describe(spectra, components.length, components.period)
    assert list(selector.load().classify(described)) == [selector.HEART, selector.LUNG]


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="method must be one of swt-pca"):
        cardiosep.wavelet_separator("dwt-ica")

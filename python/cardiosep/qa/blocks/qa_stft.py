import numpy as np
import pytest
from flowgraphs import run_block, tag
from gnuradio import cardiosep
from gnuradio.cardiosep.native import kernels


def reference_stft(samples, size, hop):
    frames = -(-len(samples) // hop) + 1
    padded = np.pad(samples, (size // 2, size + hop))
    window = np.hanning(size + 1)[:-1]
    return np.fft.rfft([padded[t * hop : t * hop + size] * window for t in range(frames)])


@pytest.mark.parametrize(("size", "hop"), [(512, 128), (512, 256), (64, 7)])
def test_frames_equal_numpy(size, hop):
    samples = np.random.default_rng(0).normal(size=3001)
    expected = reference_stft(samples, size, hop)
    np.testing.assert_allclose(kernels.stft(samples, size, hop).T, expected, atol=2e-5)
    packed = expected[:, :-1].copy()
    packed[:, 0] += 1j * expected[:, -1].real
    frames = run_block(cardiosep.stft_windower(size, hop), samples).outputs[0]
    np.testing.assert_allclose(frames.view(np.complex64), packed, atol=2e-5)


@pytest.mark.parametrize("length", [1, 100, 255, 256, 257, 512, 20011])
@pytest.mark.parametrize("hop", [100, 128, 256])
def test_inverse_restores_every_sample(length, hop):
    samples = np.random.default_rng(length).normal(size=length)
    forward = run_block(cardiosep.stft_windower(512, hop), samples)
    tags = [tag(*found) for found in forward.tags]
    restored = run_block(cardiosep.inverse_stft(512, hop), forward.outputs[0], tags=tags)
    np.testing.assert_allclose(restored.outputs[0], samples, atol=2e-6)
    spectra = kernels.stft(samples, 512, hop)
    np.testing.assert_allclose(kernels.istft(spectra, hop, length), samples, atol=2e-6)


def test_no_samples_give_no_frames():
    assert run_block(cardiosep.stft_windower(), np.zeros(0)).outputs[0].size == 0


def test_samples_that_are_not_finite_count_as_zero():
    samples = np.ones(2000)
    samples[[5, 900, 1999]] = np.nan, np.inf, 1e30
    found, expected = (
        run_block(cardiosep.stft_windower(), x).outputs[0] for x in (samples, samples == 1)
    )
    np.testing.assert_array_equal(found, expected)


def test_a_lost_run_is_tagged_on_every_frame_that_it_touches():
    run = run_block(cardiosep.stft_windower(), np.ones(4000), tags=[tag(1000, "lost", 160)])
    assert (7, "lost", 3) in run.tags


def test_a_block_can_run_a_second_stream():
    block = cardiosep.stft_windower()
    first, second = (run_block(block, np.arange(1000.0)) for _ in range(2))
    np.testing.assert_array_equal(first.outputs[0], second.outputs[0])
    assert first.tags == second.tags == [(8, "stream_length", 1000)]

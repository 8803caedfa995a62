"""The conditioner, resampler, residual, message queue and simulated patient."""

import numpy as np
import pytest
from flowgraphs import run_block, tag
from gnuradio import blocks, cardiosep, gr


def tone(hertz, rate, seconds=1.0):
    time = np.arange(round(rate * seconds)) / rate
    return np.sin(2 * np.pi * hertz * time) * np.sin(np.pi * time / seconds)


def test_the_conditioner_removes_an_offset_without_clicking_at_gaps():
    samples = 5 + tone(100, 8000)
    samples[3000:3160], samples[5000:5010] = 0, np.nan
    run = run_block(cardiosep.conditioner(), samples, tags=[tag(3000, "lost", 160)])
    expected = tone(100, 8000)
    expected[3000:3160] = expected[5000:5010] = 0
    np.testing.assert_allclose(run.outputs[0], expected, atol=0.02)
    assert run.tags == [(3000, "lost", 160), (5000, "lost", 10)]


@pytest.mark.parametrize("gain", [1e-4, 1, 3e4])
def test_clipping_is_tagged_at_any_gain(gain):
    clean = cardiosep.simulate(3).mixture
    assert run_block(cardiosep.conditioner(), gain * clean).tags == []
    tags = run_block(cardiosep.conditioner(), gain * clean.clip(-0.03, 0.03)).tags
    assert len(tags) > 30
    assert {key for _, key, _ in tags} == {"clipped"}


@pytest.mark.parametrize("rates", [(44100, 8000), (8000, 192000), (4500, 8000), (8000, 1000)])
def test_the_resampler_keeps_time(rates):
    before, after = rates
    tags = [tag(before // 2, "lost", before // 10)]
    whole, cut = (
        run_block(cardiosep.resampler(*rates), tone(200, before), tags=tags, most_items=most)
        for most in (None, 37)
    )
    np.testing.assert_allclose(whole.outputs[0], tone(200, after), atol=2e-3)
    np.testing.assert_array_equal(whole.outputs[0], cut.outputs[0])
    [(offset, key, length)] = whole.tags
    assert key == "lost"
    assert (offset, length) == pytest.approx((after / 2, after / 10), abs=2)


@pytest.mark.parametrize("low", [1000, 4000, 8000])
@pytest.mark.parametrize("high", [11025, 16000, 44100, 44101, 48000, 192000])
def test_any_pair_of_rates_keeps_the_band_and_nothing_else(low, high):
    def resampled(hertz, before, after):
        return run_block(cardiosep.resampler(before, after), tone(hertz, before)).outputs[0]

    for hertz in (0.05 * low, 0.3 * low):
        np.testing.assert_allclose(resampled(hertz, high, low), tone(hertz, low), atol=2e-3)
        np.testing.assert_allclose(resampled(hertz, low, high), tone(hertz, high), atol=2e-3)
    for hertz in np.geomspace(0.51 * low, 0.49 * high, 6):
        assert np.abs(resampled(hertz, high, low)[low // 5 : -low // 5]).max() < 1e-4


@pytest.mark.parametrize("rate", [2000, 4000, 44100])
def test_digital_silence_stays_exact(rate):
    samples = np.r_[np.zeros(rate), tone(100, rate)]
    assert not run_block(cardiosep.resampler(rate, 8000), samples).outputs[0][:7600].any()


def test_the_residual_has_the_length_of_the_mixture():
    mixture, short, long = np.full(50000, 5.0), np.ones(49990), np.full(50010, 2.0)
    rest, first, second = run_block(cardiosep.residual(2), mixture, short, long, outputs=3).outputs
    np.testing.assert_array_equal(first, np.pad(short, (0, 10)))
    np.testing.assert_array_equal(second, long[:50000])
    np.testing.assert_array_equal(rest + first + second, mixture)


def test_the_queue_keeps_what_comes_after_its_first_sender_has_ended():
    graph, queue = gr.top_block(), cardiosep.message_queue()
    for seconds in (0.1, 60):
        patient = cardiosep.simulated_patient(1000, 60, 0, duration_s=seconds)
        graph.connect(patient, blocks.null_sink(gr.sizeof_float))
        graph.msg_connect(patient, "beats", queue, "in")
    graph.run()
    assert len(queue.take()) == 120
    assert queue.take() == []


def test_the_patient_is_what_was_asked_for():
    options = {"heart_bpm": 90, "variability": 0.05, "breaths_per_min": 20, "noise": 0}
    patient = cardiosep.simulate(60, 2000, **options)
    intervals = np.diff([beat.time_s for beat in patient.beats if beat.sound == "S1"])
    assert 60 / intervals.mean() == pytest.approx(90, rel=0.02)
    assert intervals.std() / intervals.mean() == pytest.approx(0.05, rel=0.25)
    strongest_per_min = np.abs(np.fft.rfft(patient.lung**2))[1:].argsort()[-2:] + 1
    assert set(strongest_per_min) == {20, 40}  # in and out
    np.testing.assert_allclose(patient.heart + patient.lung, patient.mixture, atol=1e-7)
    first = patient.heart[:800] ** 2
    assert first @ np.arange(800) / first.sum() / 2000 == pytest.approx(
        patient.beats[0].time_s, abs=0.008
    )


def test_the_seed_and_the_murmur_change_the_patient():
    plain, again, other = (cardiosep.simulate(2, seed=seed) for seed in (1, 1, 2))
    np.testing.assert_array_equal(plain.mixture, again.mixture)
    assert not np.allclose(plain.mixture, other.mixture)
    systole = slice(2400, 3200)
    assert not plain.heart[systole].any()
    assert cardiosep.simulate(2, murmur=1).heart[systole].std() > 0.02

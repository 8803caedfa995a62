"""What every block of a published separation method promises."""

import csv
import tracemalloc
import zlib

import numpy as np
import pytest
import soundfile
from chest import RATE, cry, heart_sound, lung_sound, nmse_db, unit_rms
from flowgraphs import run_block, si_sdr
from gnuradio import cardiosep
from gnuradio.cardiosep.methods.options import OPTIONS, WAVELET_METHODS
from gnuradio.cardiosep.methods.segments import SegmentStream
from scipy import signal

REFERENCES = {
    "breath_hold": heart_sound(3),
    "quiet_recording": heart_sound(3) + lung_sound(3, seed=1),
}
BLOCKS = {
    "clusters": lambda: cardiosep.clusters_separator(),
    "clusters-online": lambda: cardiosep.clusters_separator(online=True),
    "reference-spectra": lambda: cardiosep.reference_spectra_separator(),
    "cofactor": lambda: cardiosep.cofactor_separator(**REFERENCES),
    **{name: lambda name=name: cardiosep.wavelet_separator(name) for name in WAVELET_METHODS},
}
HEART, LUNG = heart_sound(11), lung_sound(11)
every_block = pytest.mark.parametrize("name", BLOCKS)


def separate(name, audio, **options):
    block = BLOCKS[name]()
    run = run_block(block, audio, outputs=3 if block.models_noise else 2, **options)
    assert block.error is None
    return np.array(run.outputs)


@every_block
def test_known_sources_come_back_however_the_stream_is_cut(name):
    # With no noise to model, the noise bases of cofactor would take a share of the lung sound.
    audio = HEART + LUNG + (name == "cofactor") * cry(11)
    parts = separate(name, audio)
    assert nmse_db(parts[0], HEART) < -10
    assert nmse_db(parts[1], LUNG) < -10
    np.testing.assert_allclose(parts.sum(axis=0), audio, atol=1e-4)
    np.testing.assert_array_equal(separate(name, audio, most_items=333), parts)


@every_block
def test_the_level_does_not_matter(name):
    audio = (HEART + LUNG)[: 3 * RATE]
    usual = separate(name, audio)
    for scale in (2.0**-60, 2.0**40):
        np.testing.assert_allclose(separate(name, audio * scale) / scale, usual, atol=1e-4)


@every_block
def test_tiny_and_odd_input_keeps_its_length_and_sum(name):
    click = np.zeros(3000)
    click[-1] = 1
    inputs = [LUNG[:count] for count in (0, 1, 2, 255, 513, 2500)]
    for audio in [*inputs, np.zeros(RATE), np.ones(RATE), click, np.resize([1, -1], RATE)]:
        parts = separate(name, audio)
        np.testing.assert_allclose(parts.sum(axis=0), audio, atol=1e-4)
        assert np.abs(parts).max(initial=0) <= 10 * np.abs(audio).max(initial=0)


@every_block
def test_good_audio_after_bad_is_separated(name):
    bad = np.repeat([0.5, 0, np.nan, np.inf, 0], 2 * RATE)[: -RATE // 4]
    parts = separate(name, np.concatenate([bad, HEART + LUNG]))
    assert np.isfinite(parts).all()
    assert nmse_db(parts[0, -5 * RATE :], HEART[-5 * RATE :]) < -10


@pytest.mark.parametrize("name", [name for name in BLOCKS if name != "clusters"])
def test_the_stated_latency_is_the_longest_wait(name):
    block, piece, waiting, longest = BLOCKS[name](), 80, 0, 0
    for samples in (HEART + LUNG).reshape(-1, piece):
        longest = max(longest, waiting + piece)
        waiting += piece - len(block.process(samples, False)[0])
    assert longest / RATE == pytest.approx(block.latency_s, abs=piece / RATE)


@pytest.fixture(scope="module")
def adult_pairs(corpus):
    """Clean hearts and breaths of validation subjects, 12 s of each."""
    with (corpus / "index.csv").open(newline="") as index:
        rows = [
            row for row in csv.DictReader(index) if zlib.crc32(row["subject"].encode()) % 6 == 4
        ]

    def heard(row):
        audio, rate = soundfile.read(corpus / row["set"] / f"{row['name']}.flac")
        roll_off = signal.butter(2, 60, "high", fs=RATE, output="sos")
        return unit_rms(
            signal.sosfilt(roll_off, signal.resample_poly(audio, RATE, rate))[: 12 * RATE]
        )

    rows = [row for row in rows if float(row["seconds"]) >= 12]
    hearts = [row for row in rows if row["set"] == "adults" and row["clean"] == "1"]
    lungs = [row for row in rows if row["set"] == "lungs"]
    return [(heard(heart), heard(lung)) for heart, lung in zip(hearts, lungs, strict=False)]


@every_block
def test_real_hearts_gain_a_decibel(name, adult_pairs):
    gains = []
    for heart, lung in adult_pairs:
        source, held, _ = np.split(heart, [6 * RATE, 9 * RATE])
        mixture, _, quiet = np.split(heart + lung, [6 * RATE, 9 * RATE])
        block = BLOCKS[name]()
        if name == "cofactor":
            block = cardiosep.cofactor_separator(breath_hold=held, quiet_recording=quiet)
        gains.append(si_sdr(block.process(mixture, True)[0], source) - si_sdr(mixture, source))
    assert np.mean(gains) > 1


def test_a_block_can_run_again():
    block, audio = BLOCKS["clusters-online"](), (HEART + LUNG)[: 2 * RATE]
    np.testing.assert_array_equal(*(run_block(block, audio).outputs[0] for _ in range(2)))


def test_segments_join_without_a_seam_at_any_length():
    rng = np.random.default_rng(0)
    for length in range(60):
        audio = rng.normal(size=length).astype(np.float32)
        stream = SegmentStream(lambda segment: [segment / 4], 2, window=20, step=7, fade=3)
        pieces = np.split(audio, np.sort(rng.integers(0, length + 1, 3)))
        parts = [stream.process(piece, False) for piece in pieces] + [stream.process([], True)]
        np.testing.assert_allclose(np.hstack(parts), [audio / 4, 3 * audio / 4], atol=1e-6)


def test_a_long_stream_stays_in_bounded_memory():
    stream = SegmentStream(lambda segment: [segment], 2, window=RATE, step=RATE - 80, fade=80)
    tracemalloc.start()
    for _ in range(100):
        stream.process(LUNG, False)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 2 * LUNG.nbytes


@pytest.mark.parametrize("method", [*OPTIONS, *WAVELET_METHODS])
def test_each_method_is_a_choice_in_the_analysis(method):
    rate = RATE // 2
    options = {name: audio[::2] for name, audio in REFERENCES.items() if method == "cofactor"}
    audio = (HEART + LUNG)[::2]
    result = cardiosep.analyze(audio, rate, method=method, beats="none", **options)
    assert result.summary["method"] == method
    assert result.heart_rate_bpm == pytest.approx(75, rel=0.02)
    assert nmse_db(result.heart, HEART[::2]) < -10
    assert (result.noise is None) == (method in ("clusters", "reference-spectra"))
    noise = 0 if result.noise is None else result.noise
    np.testing.assert_allclose(result.heart + result.lung + noise, audio, atol=1e-4)


@pytest.mark.parametrize("method", OPTIONS)
def test_a_number_out_of_range_is_named_with_its_range(method):
    for name, field in OPTIONS[method].__dataclass_fields__.items():
        if "range" in field.metadata:
            low, high = field.metadata["range"]
            for value in (low - 1, high + 1, np.nan, "1"):
                with pytest.raises(ValueError, match=f"{name} must be .* from {low} to {high}"):
                    cardiosep.Settings(method=method, **{name: value})


def test_an_option_of_another_method_is_refused():
    with pytest.raises(
        ValueError, match="batch_s is an option of reference-spectra, not of cwt-pca"
    ):
        cardiosep.Settings(method="cwt-pca", batch_s=2)

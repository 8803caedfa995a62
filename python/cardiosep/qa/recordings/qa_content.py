"""The content picks the decoder, and no audio goes missing without a word."""

import io
import shutil
import struct
import subprocess
import tracemalloc

import numpy as np
import pytest
import soundfile
from gnuradio.cardiosep.recordings import RecordingError, check_header, open_recording
from gnuradio.cardiosep.recordings.source import CUT_SHORT
from gnuradio.cardiosep.recordings.wide_words import WIDE_WORDS
from made_files import (
    COUNTS,
    RATE,
    SOUND,
    TIMES,
    assert_is_the_sound,
    save_edf,
    save_version_7_3,
    says,
)
from scipy import signal
from scipy.io import savemat

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
FAST_RATE = 8000  # lossy codecs take no less
FAST_SOUND = signal.resample_poly(SOUND, FAST_RATE, RATE)


def encoded(samples, container="WAV", rate=RATE, subtype=None):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, subtype, format=container)
    return file.getvalue()


def through_ffmpeg(folder, name, *options):
    (folder / "source.wav").write_bytes(encoded(FAST_SOUND, rate=FAST_RATE))
    command = ["ffmpeg", "-v", "error", "-i", folder / "source.wav", *options, folder / name]
    subprocess.run(command, check=True)
    return (folder / name).read_bytes()


def opened(folder, content, name="a.wav", rate=None):
    (folder / name).write_bytes(content)
    return open_recording(folder / name, None, rate)


def likeness(samples, expected):
    """Their correlation, at the best of the delays that a codec may add."""
    best = signal.correlate(samples, expected, method="fft").max()
    return best / np.linalg.norm(samples) / np.linalg.norm(expected)


VARIABLES = {"pcg": SOUND, "fs": RATE}
WRITERS = {
    "a.wav": lambda path: path.write_bytes(encoded(SOUND)),
    "a.flac": lambda path: path.write_bytes(encoded(SOUND, "FLAC")),
    "4.mat": lambda path: savemat(path, VARIABLES, format="4"),
    "5.mat": lambda path: savemat(path, VARIABLES),
    "7.mat": lambda path: save_version_7_3(path, VARIABLES),
    "a.npz": lambda path: np.savez(path, **VARIABLES),
    "a.edf": lambda path: save_edf(path, [("PCG", COUNTS, RATE)]),
    "a.csv": lambda path: np.savetxt(path, np.c_[TIMES, SOUND], "%.5f", ",", header="FORMAT,pcg"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_the_name_does_not_matter(name, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")  # ffmpeg must not be needed
    WRITERS[name](tmp_path / name)
    for suffix in ("", ".mp3", ".txt", ".mat", ".edf", ".raw"):
        assert_is_the_sound(opened(tmp_path, (tmp_path / name).read_bytes(), f"b{suffix}"))


def test_a_misnamed_table_may_be_given_its_rate_later(tmp_path):
    np.savetxt(tmp_path / "a.wav", COUNTS, "%d")
    check_header(tmp_path / "a.wav")
    assert_is_the_sound(open_recording(tmp_path / "a.wav", None, RATE))


@needs_ffmpeg
@pytest.mark.parametrize(
    ("made", "name"), [("a.aac", "b.mp3"), ("a.mp3", "b.txt"), ("a.webm", "b.mat")]
)
def test_a_misnamed_lossy_file(made, name, tmp_path):
    recording = opened(tmp_path, through_ffmpeg(tmp_path, made), name)
    assert recording.warnings == []
    samples = signal.resample_poly(recording.read(), FAST_RATE, recording.sample_rate)
    assert likeness(samples, FAST_SOUND) > 0.97


def test_bare_samples_with_no_name_need_a_rate_and_must_be_like_a_sound(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    recording = opened(tmp_path, COUNTS.tobytes(), "a", RATE)
    assert_is_the_sound(recording)
    assert says(recording, "bare s16le")
    for content, name, rate in [
        (COUNTS.tobytes(), "a", None),
        (COUNTS.tobytes(), "a.mp3", RATE),
        (np.random.default_rng(0).bytes(30000), "a", RATE),
    ]:
        with pytest.raises(RecordingError, match="not audio"):
            opened(tmp_path, content, name, rate)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [(b"\x1f\x8b\x08" + bytes(99), "a.csv", "unpack"), (b"\1" * 99, "a.acq", "BIOPAC.*export")],
)
def test_formats_that_are_not_read_are_named(content, name, cause, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(RecordingError, match=cause):
        opened(tmp_path, content, name)


def with_length(wav, length):
    if length is None:
        return wav
    return wav[:4] + struct.pack("<I", length) + wav[8:40] + struct.pack("<I", length) + wav[44:]


@pytest.mark.parametrize("length", [None, 0, 0xFFFFFFFF, 2 * len(COUNTS)])
@pytest.mark.parametrize("chunks", [2, 125])
def test_a_header_before_each_chunk(chunks, length, tmp_path):
    content = b"".join(with_length(encoded(each), length) for each in np.split(COUNTS, chunks))
    recording = opened(tmp_path, content)
    np.testing.assert_array_equal(recording.read() * 32768, COUNTS)
    assert says(recording, f"{chunks} parts")


def test_several_data_chunks_an_empty_first_header_and_tags(tmp_path):
    first, second = (encoded(each) for each in np.split(COUNTS, 2))
    tag = b"LIST" + struct.pack("<I", 5) + b"INFOx\0"
    for content in (first + tag + second[36:], encoded(COUNTS[:0]) + encoded(COUNTS) + tag):
        np.testing.assert_array_equal(opened(tmp_path, content).read() * 32768, COUNTS)
    assert CUT_SHORT in opened(tmp_path, first + second[:-99]).warnings


def test_chunks_are_streamed(tmp_path):
    tracemalloc.start()
    (tmp_path / "a.wav").write_bytes(encoded(COUNTS) * 600)
    tracemalloc.reset_peak()
    frames = sum(map(len, open_recording(tmp_path / "a.wav").chunks()))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < frames == 600 * len(COUNTS)


@pytest.mark.parametrize("container", ["FLAC", "AIFF", "AU", "CAF", "W64", "RF64", "OGG", "MP3"])
def test_files_end_to_end_are_all_read(container, tmp_path):
    parts = np.split(FAST_SOUND, [20000, 44000])
    recording = opened(tmp_path, b"".join(encoded(each, container, FAST_RATE) for each in parts))
    assert recording.frames == len(FAST_SOUND)
    assert likeness(recording.read(), FAST_SOUND) > 0.99
    assert [each[:20] for each in recording.warnings] == ["The file has 3 parts"]


@pytest.mark.parametrize("containers", [("WAV", "FLAC"), ("FLAC", "WAV"), ("AIFF", "WAV")])
def test_files_of_two_kinds_end_to_end(containers, tmp_path):
    recording = opened(tmp_path, b"".join(map(encoded, np.split(COUNTS, 2), containers)))
    np.testing.assert_array_equal(recording.read() * 32768, COUNTS)


@pytest.mark.parametrize("container", ["WAV", "AIFF", "AU", "CAF"])
def test_samples_beyond_the_stated_end_are_not_passed_over_in_silence(container, tmp_path):
    whole = encoded(COUNTS, container) + b"LIST\4\0\0\0INFO" * (container == "WAV")
    assert opened(tmp_path, whole).warnings == []
    assert says(opened(tmp_path, whole + COUNTS.tobytes()), "32000 bytes lie beyond")


@pytest.mark.parametrize("container", ["WAV", "FLAC"])
def test_a_part_at_another_rate_is_left_out_aloud(container, tmp_path):
    recording = opened(tmp_path, encoded(COUNTS, container, 8000) + encoded(COUNTS, container))
    assert_is_the_sound(recording)
    assert says(recording, "2.0 s were left out")


@needs_ffmpeg
def test_voice_memos_end_to_end_and_a_second_track(tmp_path):
    recording = opened(tmp_path, 2 * through_ffmpeg(tmp_path, "a.m4a"))
    assert recording.duration_s == pytest.approx(16, abs=0.3)
    for name in ("two.m4a", "two.ogg"):
        two_tracks = through_ffmpeg(tmp_path, name, "-map", "0:a", "-map", "0:a")
        assert says(opened(tmp_path, two_tracks), "2 audio tracks")


WORDS = {
    "24 bits at the top": (SOUND * 2**21).astype("<i4") << 8,
    "16 bits at the top": COUNTS.astype("<i4") << 16,
    "16 bits at the bottom": COUNTS.astype("<i4"),
    "a converter's counts": (2048 + 2000 * SOUND).astype("<i4"),
}


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("kind", WORDS)
def test_words_of_32_bits_under_a_header_of_16(kind, channels, tmp_path):
    words = np.c_[WORDS[kind], np.zeros(len(SOUND), "<i4")][:, :channels].copy()
    recording = opened(tmp_path, encoded(words.view("<i2").reshape(-1, channels)))
    assert_is_the_sound(recording)
    assert WIDE_WORDS in recording.warnings


HISS = np.random.default_rng(0).normal(size=len(SOUND))
WHISTLE = (-1.0) ** np.arange(len(SOUND))
ROUGH = {
    "a whistle at half the rate": 0.1 * WHISTLE,
    "hiss": 0.1 * HISS,
    "shrill hiss": 0.02 * WHISTLE * np.convolve(HISS, np.ones(4), "same"),
    "clicks on even samples": 0.8 * (np.arange(len(SOUND)) % 100 == 0),
}


@pytest.mark.parametrize("kind", ROUGH)
def test_rough_samples_of_16_bits_stay_so(kind, tmp_path):
    samples = 0.04 * SOUND / SOUND.std() * (0.1 if "clicks" in kind else 1) + ROUGH[kind]
    assert_is_the_sound(opened(tmp_path, encoded(samples)), samples)

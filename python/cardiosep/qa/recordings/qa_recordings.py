"""A recording reads back as the same samples however it was saved."""

import os
import shutil
import struct
import subprocess
import tracemalloc

import numpy as np
import pytest
import soundfile
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.source import CUT_SHORT, NEVER_CLOSED

RATE = 8000
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


def thumps(seconds=20, rate=RATE):
    t = np.arange(seconds * rate) / rate
    beat = np.exp(-(((t % 0.8 - 0.2) / 0.03) ** 2)) * np.sin(2 * np.pi * 71.3 * t)
    return (0.6 * beat + np.random.default_rng(0).normal(0, 0.01, len(t))).astype(np.float32)


SOUND = thumps()


def save(path, samples=SOUND, subtype="FLOAT", container="WAV", rate=RATE):
    soundfile.write(path, samples, rate, subtype, format=container)
    return path


def convert(folder, name, *options):
    source = save(folder / "source.wav")
    subprocess.run(["ffmpeg", "-v", "error", "-i", source, *options, folder / name], check=True)
    return folder / name


def relative_error(samples, reference=SOUND):
    n = min(len(samples), len(reference))
    return np.std(samples[:n] - reference[:n]) / np.std(reference[:n])


LOSSLESS = [
    *(("WAV", subtype) for subtype in ("PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")),
    *((container, "PCM_24") for container in ("WAVEX", "RF64", "W64", "FLAC", "AIFF")),
]
LOSSY = [
    *(("WAV", subtype) for subtype in ("PCM_U8", "ULAW", "ALAW", "IMA_ADPCM", "MS_ADPCM")),
    ("OGG", "VORBIS"),
    ("OGG", "OPUS"),
    ("MP3", "MPEG_LAYER_III"),
]


@pytest.mark.parametrize(("container", "subtype"), LOSSLESS + LOSSY)
def test_every_format_gives_the_samples(tmp_path, container, subtype):
    recording = open_recording(save(tmp_path / "Café, 1.X", SOUND, subtype, container))
    samples = recording.read()
    assert (recording.sample_rate, recording.warnings) == (RATE, [])
    assert samples.dtype == np.float32
    assert len(SOUND) <= len(samples) == recording.frames < len(SOUND) + 512
    assert relative_error(samples) < (1e-3 if (container, subtype) in LOSSLESS else 0.15)
    # Reading in blocks must not disturb a decoder that carries state.
    np.testing.assert_allclose(samples, soundfile.read(tmp_path / "Café, 1.X")[0], atol=1e-6)


@pytest.mark.parametrize(("container", "subtype"), LOSSLESS + LOSSY)
def test_a_file_cut_short_gives_what_is_there(tmp_path, container, subtype):
    path = save(tmp_path / "a", SOUND, subtype, container)
    os.truncate(path, path.stat().st_size * 3 // 4 + 1)
    recording = open_recording(path)
    assert recording.warnings == [CUT_SHORT]
    assert 0.6 < recording.frames / len(SOUND) < 0.8
    assert relative_error(recording.read()) < 0.15


@pytest.mark.parametrize("length", [0, 0xFFFFFFFF, 0x7FFFFFFF, 8192])
@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT", "ULAW", "MS_ADPCM"])
def test_a_header_never_closed(tmp_path, length, subtype):
    path = save(tmp_path / "a.wav", SOUND, subtype)
    expected, data = open_recording(path).read(), bytearray(path.read_bytes())
    for offset in (4, data.find(b"data") + 4):
        struct.pack_into("<I", data, offset, length)
    path.write_bytes(data)
    recording = open_recording(path)
    assert recording.warnings == [NEVER_CLOSED]
    np.testing.assert_array_equal(recording.read(), expected)
    assert path.read_bytes() == data


def test_an_rf64_header_never_closed(tmp_path):
    data = bytearray(save(tmp_path / "a.wav", container="RF64").read_bytes())
    data[20:44] = bytes(24)
    (tmp_path / "a.wav").write_bytes(data)
    np.testing.assert_array_equal(open_recording(tmp_path / "a.wav").read(), SOUND)


def test_a_chunk_after_the_audio_is_not_audio(tmp_path):
    path = save(tmp_path / "a.wav")
    path.write_bytes(path.read_bytes() + b"JUNK" + struct.pack("<I", 9000) + bytes(9000))
    recording = open_recording(path)
    assert (recording.frames, recording.warnings) == (len(SOUND), [])


@needs_ffmpeg
@pytest.mark.parametrize("name", ["memo.M4A", "-memo: 1.m4a", "misnamed.wav"])
def test_voice_memo(tmp_path, name):
    recording = open_recording(convert(tmp_path, "a.m4a").rename(tmp_path / name))
    assert recording.warnings == []
    assert recording.frames >= len(SOUND)
    assert relative_error(recording.read()) < 0.15


@needs_ffmpeg
def test_voice_memo_faults_are_explained(tmp_path, monkeypatch):
    path = convert(tmp_path, "a.m4a")
    os.truncate(path, 5000)
    with pytest.raises(RecordingError, match="never finished"):
        open_recording(path)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(RecordingError, match="apt install ffmpeg"):
        open_recording(path)


@needs_ffmpeg
def test_mp3_that_states_no_length_is_read_whole(tmp_path, monkeypatch):
    path = convert(tmp_path, "a.mp3", "-q:a", "4", "-write_xing", "0")
    assert open_recording(path).frames >= len(SOUND)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "end may have been missed" in open_recording(path).warnings[0]


HISS = np.random.default_rng(1).normal(0, 0.2, len(SOUND))
HUM = 0.9 * np.sin(2 * np.pi * 50 * np.arange(len(SOUND)) / RATE)


@pytest.mark.parametrize("dead", [0, 0.9, np.nan, HISS / 1000, HISS, HUM], ids=range(6))
@pytest.mark.parametrize("live", [0, 1])
def test_a_dead_channel_is_left_out(tmp_path, dead, live):
    stereo = np.empty((len(SOUND), 2), np.float32)
    stereo[:, live], stereo[:, 1 - live] = SOUND, dead
    recording = open_recording(save(tmp_path / "a.wav", stereo))
    np.testing.assert_array_equal(recording.read(), SOUND)
    assert [text[:14] for text in recording.warnings] == [f"Only channel {live + 1}"]


@pytest.mark.parametrize("sign", [1, -1])
def test_channels_with_one_sound_do_not_cancel(tmp_path, sign):
    recording = open_recording(save(tmp_path / "a.wav", np.c_[SOUND / 2, sign * SOUND]))
    np.testing.assert_allclose(recording.read(), 0.75 * SOUND, atol=1e-6)
    assert ("opposite phase" in "".join(recording.warnings)) == (sign < 0)


def test_the_user_picks_a_channel(tmp_path):
    path = save(tmp_path / "a.wav", np.c_[SOUND, HISS])
    for channel in (2, "2", "Right"):
        np.testing.assert_allclose(open_recording(path, channel).read(), HISS, atol=1e-6)
    for channel in (0, 3, -1, "middle"):
        with pytest.raises(RecordingError, match="channels are: 1, 2"):
            open_recording(path, channel)


@pytest.mark.parametrize(
    ("samples", "word"),
    [
        (SOUND * 1e-4, "very quiet"),
        (SOUND * 0 + 0.25, "silent"),
        (np.clip(SOUND * 5, -1, 1), "clipped"),
        (np.clip(SOUND, -0.2, 0.2), "clipped"),
        (SOUND * 32768, "beyond the usual"),
    ],
    ids=range(5),
)
def test_poor_levels_are_kept_and_named(tmp_path, samples, word):
    recording = open_recording(save(tmp_path / "a.wav", samples))
    np.testing.assert_array_equal(recording.read(), samples)
    assert recording.peak == np.abs(samples).max()
    assert [word in text for text in recording.warnings] == [True]


def test_stray_values_leave_no_click(tmp_path):
    samples = SOUND + 0.3
    samples[[5, 70000, -1]] = np.nan, np.inf, -np.inf
    recording = open_recording(save(tmp_path / "a.wav", samples))
    np.testing.assert_allclose(recording.read()[[5, 70000, -1]], 0.3, atol=1e-3)
    assert recording.warnings == ["Samples that are missing or not a number were silenced: 3."]


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (3, 2), (900, 3)])
def test_tiny_recordings(tmp_path, shape):
    samples = np.random.default_rng(2).uniform(-1, 1, shape)
    assert open_recording(save(tmp_path / "a.wav", samples)).read().shape == shape[:1]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "folder"),
        (os.mkfifo, "pipe"),
        (lambda path: path.touch(), "empty"),
        (lambda path: path.write_text("patient,rate\n" * 9), "not audio"),
        (lambda path: save(path, SOUND[:0]), "no audio"),
        (lambda path: save(path, rate=399), "399 Hz, is outside 400 to 192000"),
        (lambda path: save(path, rate=384000), "384000 Hz, is outside"),
        (lambda path: save(path, np.zeros((9, 65))), "65 channels; the limit is 64"),
    ],
)
def test_unreadable_files_name_the_cause(tmp_path, make, cause):
    make(tmp_path / "a.wav")
    with pytest.raises(RecordingError, match=cause):
        open_recording(tmp_path / "a.wav")


def test_an_overlong_file_is_refused(tmp_path):
    path = save(tmp_path / "a.wav", SOUND[:0], "PCM_U8", rate=1000)
    os.truncate(path, 73 * 3600 * 1000)
    with pytest.raises(RecordingError, match="limit of 72 hours"):
        open_recording(path)


@pytest.mark.parametrize("container", ["WAV", "RF64", "AIFF", "FLAC"])
def test_damaged_headers_are_read_or_refused(tmp_path, monkeypatch, container):
    monkeypatch.setenv("PATH", "")  # starting ffmpeg for each would be slow
    path, random = tmp_path / "a", np.random.default_rng(3)
    intact = save(path, np.c_[SOUND, HISS][:3000], "PCM_16", container).read_bytes()
    refused = 0
    for _ in range(150):
        data = np.frombuffer(intact, np.uint8).copy()
        data[random.integers(0, 110, 2)] = random.integers(0, 256, 2)
        path.write_bytes(data)
        try:
            assert np.isfinite(open_recording(path).read()).all()
        except RecordingError:
            refused += 1
    assert 0 < refused < 150


def test_a_long_file_is_streamed(tmp_path):
    path = save(tmp_path / "a.wav", np.tile(SOUND, 60), "PCM_16")
    tracemalloc.start()
    frames = sum(len(chunk) for chunk in open_recording(path).chunks())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert frames == 60 * len(SOUND)
    assert peak < frames  # a quarter of what the samples take


def test_a_file_that_changes_after_opening(tmp_path):
    long = np.tile(SOUND, 8)
    recording = open_recording(save(tmp_path / "a.wav", long))
    save(tmp_path / "a.wav", np.r_[long, SOUND])
    np.testing.assert_array_equal(recording.read(), long)
    save(tmp_path / "a.wav")
    with pytest.raises(RecordingError, match="shrank"):
        recording.read()


@pytest.mark.parametrize("fault", ["none", "clipped", "quiet", "NaN", "cut short"])
def test_one_pass_over_a_long_file_gives_what_two_give(tmp_path, fault):
    samples, path = np.tile(SOUND, 8), tmp_path / "long"
    faulty = {
        "clipped": samples.clip(-0.2, 0.2),
        "quiet": samples / 1000,
        "NaN": np.where(samples > 0.55, np.nan, samples),
    }
    save(path, faulty.get(fault, samples), *(("PCM_16", "FLAC") if fault == "cut short" else ()))
    if fault == "cut short":
        os.truncate(path, path.stat().st_size // 2)
    once, twice = open_recording(path, one_pass=True), open_recording(path)
    np.testing.assert_array_equal(
        *(np.concatenate(list(each.chunks(fill_invalid=False))) for each in (once, twice))
    )
    assert (once.frames, once.warnings) == (twice.frames, twice.warnings)
    assert bool(once.warnings) == (fault != "none")

"""Other senders and receivers: the firmware's host build, ffmpeg and GStreamer."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pmt
import pytest
import soundfile
from building import built, run
from commands import COMMAND, summary_of, wait_until
from gnuradio.cardiosep import simulate
from listening import listening
from netns import ROOT, isolated
from numpy.testing import assert_array_equal
from reception import GROUP, PORT, Reception, free_port
from streams import RATE, noise

AUDIO = noise(2)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@pytest.fixture
def wav(tmp_path):
    soundfile.write(tmp_path / "audio.wav", AUDIO, RATE)
    return tmp_path / "audio.wav"


def play_with_firmware(wav):
    slots = wav.with_suffix(".s32")
    (AUDIO.astype(np.int32) << 16).tofile(slots)
    assert "sent 100, dropped 0" in run(
        built("firmware/host", "stethoscope_host"), slots, GROUP, PORT, 10
    )


def play_with_send(wav):
    run(*COMMAND, "send", wav, "--speed", 10)


def play_with_ffmpeg(wav):
    output = ["-c:a", "pcm_s16be", "-f", "rtp", f"rtp://{GROUP}:{PORT}?ttl=1"]
    run("ffmpeg", "-nostdin", "-v", "error", "-i", wav, *output)


def play_with_gstreamer(wav):
    steps = "! wavparse ! audioconvert ! rtpL16pay ! udpsink sync=false"
    run(
        "gst-launch-1.0",
        "filesrc",
        f"location={wav}",
        *steps.split(),
        f"host={GROUP}",
        f"port={PORT}",
    )


def test_firmware_core_under_sanitizers():
    assert "time_advances_over_overruns" in run(built("firmware/host", "test_core"))


def test_receiver_survives_seeded_fuzzing_under_sanitizers():
    assert run(built("tools/fuzz", "fuzz_receiver"), 500) == "500 inputs\n"


@pytest.mark.parametrize(
    "play",
    [
        play_with_firmware,
        play_with_send,
        pytest.param(play_with_ffmpeg, marks=needs("ffmpeg")),
        pytest.param(play_with_gstreamer, marks=needs("gst-launch-1.0")),
    ],
)
@isolated
def test_the_source_block_receives_it_bit_exactly(play, wav):
    reception = Reception(GROUP, PORT)
    play(wav)
    assert_array_equal(reception.result(), AUDIO)
    assert reception.gaps() == []
    name = pmt.to_python(reception.source.stats()).get("name", "")
    assert name.startswith("cardiosep-") == (play in (play_with_firmware, play_with_send))


@needs("ffmpeg")
@pytest.mark.parametrize("play", [play_with_firmware, play_with_send])
@isolated
def test_ffmpeg_receives_it_bit_exactly_with_the_documented_sdp(play, wav):
    built("firmware/host", "stethoscope_host")  # now, since ffmpeg will not wait long
    heard = wav.with_suffix(".raw")
    source = ["-protocol_whitelist", "file,udp,rtp", "-i", ROOT / "docs" / "stethoscope.sdp"]
    quiet = ["-nostdin", "-v", "error", "-analyzeduration", "100000"]
    with subprocess.Popen(
        ["ffmpeg", *quiet, *source, "-frames:a", "100", "-f", "s16le", heard]
    ) as ffmpeg:
        try:
            # It opens the RTCP port once the RTP port has joined the group.
            wait_until(lambda: f":{PORT + 1:04X} " in Path("/proc/net/udp").read_text())
            play(wav)
            assert ffmpeg.wait(60) == 0
        finally:
            ffmpeg.kill()
    assert_array_equal(np.fromfile(heard, "<i2"), AUDIO)


ENCODERS = {
    "ffmpeg pcm_mulaw 8000 1": (),
    "ffmpeg pcm_alaw 8000 1": (),
    "ffmpeg pcm_mulaw 8000 2": ("in real time",),
    "ffmpeg pcm_alaw 8000 2": ("in real time",),
    "ffmpeg pcm_s16be 44100 1": (),
    "ffmpeg pcm_s16be 44100 2": (),
    "ffmpeg pcm_s24be 48000 2": ("--sdp",),
    "ffmpeg pcm_s16be 16000 1": ("in real time",),
    "gstreamer mulawenc!rtppcmupay 8000 1": (),
    "gstreamer rtpL24pay 16000 1": ("in real time",),
    "gstreamer rtpL16pay 48000 2": ("in real time",),
}


@needs("ffmpeg")
@needs("gst-launch-1.0")
@pytest.mark.parametrize("encoder", ENCODERS)
def test_listen_takes_other_encodings_and_finds_their_rate(encoder, tmp_path):
    (program, codec, rate, channels), how = encoder.split(), ENCODERS[encoder]
    mixture = simulate(6, int(rate)).mixture
    wav, port, seconds = tmp_path / "a.wav", free_port(), 5.5
    soundfile.write(wav, np.tile(mixture[:, None], int(channels)), int(rate))
    pace = ["-re"] if "in real time" in how else ["-readrate", 1 if how else 4]
    ffmpeg = ["ffmpeg", "-nostdin", "-v", "error", *pace, "-i", wav, "-c:a", codec, "-f", "rtp"]
    flags = ["--port", port]
    if "--sdp" in how:
        run(*ffmpeg, "-t", 0, "-sdp_file", tmp_path / "a.sdp", f"rtp://127.0.0.1:{port}")
        flags = ["--sdp", tmp_path / "a.sdp"]
    with listening(tmp_path, *flags, "--duration", seconds, "--out", tmp_path / "out") as listener:
        if program == "ffmpeg":
            run(*ffmpeg, f"rtp://127.0.0.1:{port}")
        else:
            steps = (
                f"! wavparse ! audioconvert ! {codec.replace('!', ' ! ')} ! udpsink host=127.0.0.1"
            )
            run("gst-launch-1.0", "filesrc", f"location={wav}", *steps.split(), f"port={port}")
        assert listener.process.wait(60) == 0
    samples, found_rate = soundfile.read(tmp_path / "out/input.wav")
    assert found_rate == int(rate)
    np.testing.assert_allclose(
        samples, mixture[: len(samples)], atol=0.02 if "law" in codec else 1e-4
    )
    assert summary_of(tmp_path / "out")["heart_rate_bpm"] == pytest.approx(72, rel=0.05)

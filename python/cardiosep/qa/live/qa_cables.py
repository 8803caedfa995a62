"""`listen --serial` on a pseudo-terminal, and `--device` and `--play` on ALSA's file devices."""

import json
import os
import pty
import random
import time
import tty

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import summary_of, wait_until
from gnuradio import cardiosep
from gnuradio.cardiosep.live.inputs.serial_formats import Lines, Pcm
from gnuradio.cardiosep.live.rtp import to_pcm
from listening import listening, patient
from sounds_heard import assert_sounds_like_a_heart
from streams import rtp_stream

AUDIO = to_pcm(cardiosep.simulate(7, 2000).mixture)
BOOT = b"\xffets Jun  8 2016\r\nrst:0x1 (POWERON_RESET)\r\n"
WIRES = {
    "text": BOOT + b"".join(b"%d\r\n" % (2048 + sample // 16) for sample in AUDIO),
    "s16le": b"\x07" + AUDIO.tobytes(),  # it starts in the middle of a sample
}


@pytest.mark.parametrize("wire", WIRES)
def test_a_serial_port_gives_its_rate_and_unplugging_finishes_the_recording(wire, tmp_path):
    board, port = pty.openpty()
    tty.setraw(port)
    with listening(
        tmp_path, "--serial", os.ttyname(port), "--format", wire, "--out", tmp_path / "out"
    ) as listener:
        started_s = time.monotonic()
        for index, piece in enumerate(np.array_split(np.frombuffer(WIRES[wire], "u1"), 350)):
            time.sleep(max(started_s + index * 0.02 - time.monotonic(), 0))
            os.write(board, piece.tobytes())
        os.close(board)
        assert listener.process.wait(60) == 0
    os.close(port)
    assert "unplugged" in listener.errors()
    assert soundfile.info(tmp_path / "out/input.wav").samplerate == 2000
    summary = summary_of(tmp_path / "out")
    assert summary["heart_rate_bpm"] == pytest.approx(72, rel=0.05)
    assert not any("not finished" in warning for warning in summary["warnings"])


def test_a_long_line_that_is_nearly_a_row_is_passed_over():
    assert not len(Lines()((b"\n" + b"1111 " * 45 + b"x") * 100))


def test_lines_may_have_a_clock_and_labels():
    for row in (b"%d,%d\n", b"t:%d pcg:%d\n"):
        data = b"\n" + b"".join(row % each for each in enumerate(AUDIO[:200]))
        np.testing.assert_array_equal(Lines()(data) * 32768, AUDIO[:200])


@pytest.mark.parametrize("wire", WIRES)
def test_seeded_junk_on_the_wire_costs_only_its_own_stretch(wire):
    chance = random.Random(0)
    for _ in range(20):
        decode, at = Lines() if wire == "text" else Pcm(wire), chance.randrange(5000)
        data = WIRES[wire][:at] + chance.randbytes(chance.randrange(999)) + WIRES[wire][at:20000]
        samples = np.concatenate(
            [decode(data[start : start + 333]) for start in range(0, len(data), 333)]
        )
        assert np.isfinite(samples).all()
        assert np.abs(np.diff(samples[-1000:])).mean() < 0.1


@pytest.fixture
def card(tmp_path):
    """The environment of a machine whose sound card reads in.raw and writes out.raw."""
    files = f'infile "{tmp_path}/in.raw" file "{tmp_path}/out.raw"'
    (tmp_path / ".asoundrc").write_text(f"pcm.card {{ type file slave.pcm null {files} }}\n")
    (patient(10).astype("<i4") << 16).tofile(tmp_path / "in.raw")  # gr-audio prefers 32 bits
    return {**os.environ, "HOME": str(tmp_path), "GR_CONF_AUDIO_AUDIO_MODULE": "alsa"}


def test_a_sound_card_is_recorded(card, tmp_path):
    command(
        "listen",
        "--device",
        "card",
        "--rate",
        8000,
        "--duration",
        9,
        "--out",
        tmp_path / "out",
        env=card,
    )
    assert summary_of(tmp_path / "out")["heart_rate_bpm"] == pytest.approx(72, rel=0.05)
    np.testing.assert_allclose(
        soundfile.read(tmp_path / "out/input.wav")[0], patient(10)[:72000] / 32768, atol=1e-4
    )


def test_a_stereo_card_s_loud_samples_do_not_wrap_and_its_words_stay_out_of_the_json(
    card, tmp_path
):
    both = "bindings { 0 { slave a channel 0 } 1 { slave a channel 1 } }"
    (tmp_path / ".asoundrc").write_text(
        f"pcm.two {{ type multi slaves.a {{ pcm null channels 2 }} {both} }}\n"
        f'pcm.card {{ type file slave.pcm two infile "{tmp_path}/in.raw" file "/dev/null" }}\n'
    )
    loud = patient(10) / np.abs(patient(10)).max() * 0.99
    (np.c_[loud, 0.8 * loud] * 2**31).astype("<i4").tofile(tmp_path / "in.raw")
    flags = ["--rate", 8000, "--duration", 9, "--json", "--out", tmp_path / "out"]
    done = command(
        "listen",
        "--device",
        "card",
        *flags,
        env=card | {"GR_CONF_AUDIO_ALSA_VERBOSE": "1", "GR_CONF_LOG_LOG_LEVEL": "debug"},
    )
    assert all(json.loads(line)["state"] for line in done.stdout.splitlines())
    assert "audio" in done.stderr.lower()
    np.testing.assert_allclose(
        soundfile.read(tmp_path / "out/input.wav")[0], 0.9 * loud[:72000], atol=1e-4
    )


def test_a_serial_port_has_one_reader(tmp_path):
    board, port = pty.openpty()
    with listening(tmp_path, "--serial", os.ttyname(port)):
        assert "in use" in command("listen", "--serial", os.ttyname(port), status=1).stderr
    os.close(board)
    os.close(port)


def test_a_missing_device_is_named(card):
    assert "arecord -L" in command("listen", "--device", "absent", env=card, status=1).stderr
    assert "/absent" in command("listen", "--serial", "/absent", status=1).stderr


@pytest.mark.parametrize("higher", [False, True])
def test_the_heart_is_played_through_the_sound_card(higher, card, tmp_path):
    flags = ["--play", "heart", "--play-device", "card", *["--shift"] * higher]
    with listening(tmp_path, *flags, env=card) as listener:
        listener.play(rtp_stream(patient(6) // 100), 0.02)
        wait_until(lambda: "0:05" in listener.output())
        assert listener.end() == 0
    played = np.fromfile(tmp_path / "out.raw", "<i4") / 2**31
    assert_sounds_like_a_heart(played[np.flatnonzero(np.abs(played) > 0.01)[0] :], 48000, higher)

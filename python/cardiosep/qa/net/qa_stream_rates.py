"""A stream's encoding and sample rate are found, or no heart rate is given."""

import random
import struct

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import index_of, summary_of
from gnuradio import cardiosep
from gnuradio.cardiosep.live.inputs.sdp import read_sdp
from gnuradio.cardiosep.live.rtp import to_pcm
from gnuradio.cardiosep.native import kernels
from listening import listening
from reception import Reception, send
from streams import rtp_stream

AUDIO = to_pcm(cardiosep.simulate(8, 16000).mixture)


def over_wifi(packets, step_s, loss, chance):
    """Arrival times and packets, with some lost and the rest in bursts 300 ms apart."""
    kept = (each for each in enumerate(packets) if each[0] < 2 or chance.random() > loss)
    return [
        (np.ceil(index * step_s / 0.3) * 0.3 + index % 64 * 1e-5, packet) for index, packet in kept
    ]


def received(arrivals, layout="rtp"):
    receiver = kernels.stream_receiver(layout, 0)
    for time_s, packet in sorted(arrivals, key=lambda each: each[0]):
        receiver.receive(packet, time_s, "10.0.0.2", 4000)
    receiver.flush()
    return receiver


@pytest.mark.parametrize("layout", ["rtp", "s16le"])
@pytest.mark.parametrize("rate", [2000, 4000, 8000, 11025, 16000, 22050, 44100, 48000])
def test_bursts_and_loss_give_the_right_rate_or_none(rate, layout):
    right = 0
    for seed in range(6):
        chance = random.Random(seed)
        size, audio = chance.choice([64, 128, 256, 512]), np.resize(AUDIO, 18 * rate)
        bare = [audio[at : at + size].tobytes() for at in range(0, len(audio), size)]
        packets = rtp_stream(audio, size=size) if layout == "rtp" else bare
        receiver = received(
            over_wifi(packets, size / rate, 0.05 if layout == "rtp" else 0.01, chance), layout
        )
        if not receiver.stats().get("sample_rate_is_unsure"):
            right += 1
            assert receiver.stats()["sample_rate"] == rate
            np.testing.assert_array_equal(receiver.read()[0][:size], audio[:size])
    assert right >= 5


@pytest.mark.parametrize("speed", [0.5, 2, 4, 5.5])
def test_the_device_s_packets_at_another_speed_are_not_another_rate(speed):
    packets = rtp_stream(np.resize(AUDIO, 100 * 8000))
    stats = received((0.02 * index / speed, packet) for index, packet in enumerate(packets)).stats()
    assert stats.get("sample_rate_is_unsure") or stats["sample_rate"] == 8000


@pytest.mark.parametrize(("rate", "speed"), [(16000, 3), (8000, 2), (44100, 10)])
def test_send_at_any_speed_is_stored_at_its_own_rate(rate, speed, tmp_path):
    soundfile.write(tmp_path / "a.wav", AUDIO, 16000)
    with listening(tmp_path, "--duration", 8, "--out", tmp_path / "out") as listener:
        command("send", tmp_path / "a.wav", *listener.flags, "--rate", rate, "--speed", speed)
        assert listener.process.wait(60) == 0
    assert {soundfile.info(path).samplerate for path in (tmp_path / "out").glob("*.wav")} == {rate}
    assert summary_of(tmp_path / "out")["heart_rate_bpm"] == pytest.approx(72, rel=0.04)


def test_with_a_wrong_rate_no_file_holds_a_heart_rate(tmp_path):
    with listening(
        tmp_path, "--rate", 8000, "--duration", 15, "--out", tmp_path / "out"
    ) as listener:
        listener.play(rtp_stream(AUDIO, size=320), 0.02)
        assert listener.process.wait(60) == 0
    summary = summary_of(tmp_path / "out")
    assert (summary["heart_rate_bpm"], summary["heart_rate_reason"]) == (None, "wrong sample rate")
    assert {row["heart_rate_bpm"] for row in index_of(tmp_path / "out", "rates.csv")} == {""}
    assert index_of(tmp_path / "out", "beats.csv") == []


def test_bare_floats_keep_their_scale_and_their_loss_is_unknown(tmp_path):
    faint = (AUDIO * 1e-9).astype("<f4")
    with listening(
        tmp_path, "--format", "f32le", "--duration", 8, "--json", "--out", tmp_path / "out"
    ) as listener:
        listener.play([piece.tobytes() for piece in np.split(faint, 500)], 0.016)
        assert listener.process.wait(60) == 0
    samples, rate = soundfile.read(tmp_path / "out/input.wav", dtype="float32")
    assert rate == 16000
    np.testing.assert_array_equal(samples, faint)
    last = listener.statuses()[-1]
    assert last["heart_rate_bpm"] == pytest.approx(72, rel=0.04)
    assert (last["loss_percent"], last["packets"]["lost"]) == (None, None)


def test_a_stream_of_zeros_names_the_pin(tmp_path):
    with listening(tmp_path, "--duration", 5) as listener:
        listener.send(rtp_stream(np.zeros(6 * 8000)))
        assert listener.process.wait(60) == 0
    assert "L/R pin" in listener.output()


def test_the_source_block_tags_the_rate_that_it_found():
    reception = Reception(sample_rate=0)
    header = struct.Struct("!BBHII")
    send([header.pack(0x80, 11, n, 300 * n, 7) + bytes(600) for n in range(20)], reception.address)
    assert len(reception.result()) == 6000
    [tag] = reception.sink.tags()
    assert (tag.offset, str(tag.key), str(tag.value)) == (0, "rx_rate", "44100")


def test_seeded_damage_to_a_session_description_is_read_or_refused(root, tmp_path):
    good, chance, refused = (root / "docs/stethoscope.sdp").read_bytes(), random.Random(0), 0
    assert read_sdp(root / "docs/stethoscope.sdp")["sample_rate"] == 8000
    for _ in range(500):
        (tmp_path / "a").write_bytes(
            bytes(chance.randrange(256) if chance.random() < 0.02 else byte for byte in good)
        )
        try:
            assert read_sdp(tmp_path / "a")["format"] == "l16"
        except ValueError:
            refused += 1
    assert 0 < refused < 500

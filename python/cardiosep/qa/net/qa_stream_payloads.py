"""What other senders put among their audio, or in its place."""

import numpy as np
import pytest
from arrivals import fed, heard, paced
from gnuradio.cardiosep.live.inputs.network import Stream
from gnuradio.cardiosep.live.inputs.sdp import read_sdp
from gnuradio.cardiosep.native import kernels
from listening import patient
from numpy.testing import assert_array_equal
from streams import SIZE, counts, noise, rtp, rtp_stream, without

AUDIO = noise(6)
SDP = """v=0
c=IN IP4 127.0.0.1
m=audio 0 RTP/AVP 0
m=audio 5006 RTP/AVP 101 97
a=rtpmap:101 telephone-event/8000
a=rtpmap:97 L16/8000
"""


def numbered(events):
    """Each is a payload type, a place in packets, and samples."""
    return [
        (0.02 * place, rtp(samples, sequence, place * SIZE, 7, kind), ("10.0.0.2", 1))
        for sequence, (kind, place, samples) in enumerate(events)
    ]


def blocks(places, kind=96):
    return [(kind, place, AUDIO[place * SIZE : (place + 1) * SIZE]) for place in places]


def test_another_payload_type_makes_no_click_and_is_no_loss():
    keys = [(101, place, [32767, -32768]) for place in range(100, 110)]
    samples, _, counters = heard(numbered(blocks(range(100)) + keys + blocks(range(110, 300))))
    assert_array_equal(samples, without(AUDIO, range(100, 110)))
    assert counters == counts(received=290, invalid=10)


@pytest.mark.parametrize("pause", [5, 100])
@pytest.mark.parametrize("every", [1, 999])
def test_comfort_noise_is_no_loss(pause, every):
    quiet = range(100, 100 + pause)
    events = (
        blocks(range(100))
        + [(13, place, [64]) for place in quiet[::every]]
        + blocks(range(quiet.stop, 300))
    )
    arrivals = numbered(events)
    del arrivals[-40]
    receiver = fed(arrivals)
    assert_array_equal(receiver.read()[0], without(AUDIO, [*quiet, 260]))
    assert receiver.counters() == counts(received=len(arrivals), lost=1)
    assert receiver.stats()["lost_s"] == 0.02


def test_a_session_description_admits_only_its_own_stream(tmp_path):
    (tmp_path / "a.sdp").write_text(SDP)
    stream = Stream(**read_sdp(tmp_path / "a.sdp"))
    assert (stream.port, stream.payload_type) == (5006, 97)
    exchange = kernels.simulated_exchange(stream.receiver_settings(), False)
    for kind in (96, 97):
        for exchange.time_s, packet, sender in numbered(blocks(range(50), kind)):
            exchange.receive(packet, *sender)
        samples, _, stats, *_ = exchange.take(0, 10**6)
        assert (len(samples), "fault" in stats) == ((0, True) if kind == 96 else (50 * SIZE, False))


@pytest.mark.parametrize(("step", "cause"), [(2 * SIZE, "steps by bytes"), (960, "compressed")])
def test_timestamps_that_count_no_samples_are_named(step, cause):
    stats = fed(paced(rtp(AUDIO[:SIZE], index, index * step) for index in range(900))).stats()
    assert cause in stats["fault"]
    assert (stats["invalid"], stats["foreign"]) == (900, 0)


@pytest.mark.parametrize("level", [1, 1 / 30, 1 / 1000])
@pytest.mark.parametrize("offset", [0, -1, 0x5555, -0x0880])
@pytest.mark.parametrize("unused_bits", [0, 4, 8])
def test_16_bit_sound_is_never_taken_for_g711(level, offset, unused_bits):
    audio = (patient(2) * 0.3 * level + offset).astype(np.int16) >> unused_bits << unused_bits
    assert_array_equal(heard(paced(rtp_stream(audio, size=320), step_s=0.04))[0], audio)


@pytest.mark.parametrize("kind", [0, 97], ids=["mono", "stereo"])
def test_a_restart_in_g711_is_named_and_not_taken_for_l16(kind):
    codes = (0xC0 + 20 * np.sin(np.arange(16000) / 9)).astype(np.uint8).repeat(1 + (kind == 97))
    later = [
        rtp([], n, 400 * n, 8, kind) + each.tobytes() for n, each in enumerate(np.split(codes, 40))
    ]
    receiver = fed(paced(rtp_stream(AUDIO)) + paced(later, 8, step_s=0.05))
    assert_array_equal(receiver.read()[0], AUDIO)
    assert "another encoding" in receiver.stats()["fault"]

"""Parsing, reordering and the choice of sender, in simulated time."""

import struct
from itertools import pairwise

import numpy as np
import pytest
from arrivals import DEVICE, OTHER_HOST, SAME_HOST, fed, heard, paced
from gnuradio.cardiosep.native import kernels
from numpy.testing import assert_array_equal
from streams import RATE, SIZE, counts, noise, rtp, rtp_stream, without


def cut(data, sizes):
    edges = np.minimum(np.cumsum([0, *sizes]), len(data))
    assert edges[-1] == len(data)
    return [data[start:end] for start, end in pairwise(edges) if start < end]


@pytest.mark.parametrize("seed", range(40))
def test_any_faults_within_the_delay_give_the_right_samples_and_counts(seed):
    rng = np.random.default_rng(seed)
    audio = noise(6, seed)
    # Both counters wrap during the stream.
    packets = rtp_stream(audio, -int(rng.integers(300)), -int(rng.integers(len(audio))))
    fate = rng.choice(
        ["on time", "lost", "twice", "late"], len(packets), p=[0.85, 0.07, 0.05, 0.03]
    )
    fate[:30] = fate[-80:] = "on time"
    jitter_s, burst_s = rng.uniform(0, 0.15), rng.choice([1e-6, 0.1, 0.3])
    arrivals = []
    for (time_s, packet, sender), what in zip(paced(packets), fate, strict=True):
        delays = {"on time": [0], "lost": [], "twice": [0, rng.uniform(0, 3)], "late": [1.5]}[what]
        arrivals += [
            (time_s + delay + rng.uniform(0, jitter_s), packet, sender) for delay in delays
        ]
    junk = [bytes([0x40]) + rng.bytes(rng.integers(400)) for _ in range(20)]
    arrivals += paced(junk, -0.1, step_s=0.3)
    arrivals += paced(rtp_stream(noise(4, 99)), 1, OTHER_HOST)
    arrivals.sort(key=lambda arrival: arrival[0])
    speed = rng.choice([1, 50])
    arrivals = [(np.ceil(t / burst_s) * burst_s / speed, *rest) for t, *rest in arrivals]

    samples, gaps, counters = heard(arrivals)

    lost, late = np.flatnonzero(fate == "lost"), np.flatnonzero(fate == "late")
    assert_array_equal(samples, without(audio, [*lost, *late]))
    assert [at for start, length in gaps for at in range(start, start + length)] == list(
        np.flatnonzero(samples == 0)
    )
    assert counters == counts(
        received=len(packets) - len(lost) - len(late),
        lost=len(lost),
        late=len(late),
        duplicate=sum(fate == "twice"),
        invalid=len(junk),
        foreign=200,
    )


def test_audio_in_order_is_not_held_and_a_hole_only_for_the_delay():
    packets = rtp_stream(noise(2))
    assert len(fed(paced(packets[:50])).read()[0]) == 50 * SIZE
    assert len(fed(paced(packets[:50] + packets[51:76])).read()[0]) == 50 * SIZE
    assert len(fed(paced(packets[:50] + packets[51:77])).read()[0]) == 77 * SIZE

    stalled = fed(paced(packets[:50] + packets[51:52]))
    stalled.idle_until(1.6)
    assert len(stalled.read()[0]) == 52 * SIZE


def test_the_first_packet_may_come_after_others():
    audio = noise(1)
    packets = rtp_stream(audio)
    assert_array_equal(heard(paced(packets[5:9] + packets[:5] + packets[9:]))[0], audio)


def test_packets_may_vary_in_size():
    audio = noise(2)
    edges = [0, 1, 731, 1024, 5120, 5122, 9000, 13000, len(audio)]
    spans = enumerate(pairwise(edges))
    packets = [rtp(audio[start:end], index, start) for index, (start, end) in spans]
    assert_array_equal(heard(paced(packets))[0], audio)


@pytest.mark.parametrize("contributors", [0, 15])
@pytest.mark.parametrize("extension_words", [None, 0, 3])
@pytest.mark.parametrize("padding", [0, 1, 255])
def test_optional_parts_of_the_header_are_skipped(contributors, extension_words, padding):
    def dressed(packet):
        first = 0x80 | contributors | 0x20 * (padding > 0) | 0x10 * (extension_words is not None)
        extra = b"CSRC" * contributors
        if extension_words is not None:
            extra += struct.pack("!HH", 0xBEDE, extension_words) + b"more" * extension_words
        marked = bytes([first, packet[1] | 0x80])
        return marked + packet[2:12] + extra + packet[12:] + bytes([padding]) * padding

    audio = noise(0.2)
    assert_array_equal(heard(paced(map(dressed, rtp_stream(audio))))[0], audio)


NEXT = rtp(np.zeros(SIZE), 150, 5000 + 50 * SIZE)
JUNK = {
    "empty": b"",
    "half a header": NEXT[:7],
    "no payload": NEXT[:12],
    "half a sample": NEXT[:-1],
    "oversized": NEXT + bytes(60000),
    "version 1": b"\x40" + NEXT[1:],
    "another codec": NEXT[:1] + b"\x00" + NEXT[2:],
    "RTCP": NEXT[:1] + b"\xc8" + NEXT[2:],
    "contributors past the end": b"\x8f" + NEXT[1:40],
    "extension header past the end": b"\x90" + NEXT[1:14],
    "extension past the end": b"\x90" + NEXT[1:12] + b"\xff" * 40,
    "padding past the start": b"\xa0" + NEXT[1:40] + b"\xff\xff",
    "padding of nothing": b"\xa0" + NEXT[1:],
    "a second ahead": rtp(np.ones(SIZE), 150, 5000 + 100 * SIZE),
    "days ahead": rtp(np.ones(SIZE), 150, 2**31 - 1),
    "days behind": rtp(np.ones(SIZE), 150, -(2**30)),
}


@pytest.mark.parametrize("kind", JUNK)
def test_junk_is_counted_and_changes_nothing(kind):
    audio = noise(3)
    packets = rtp_stream(audio)
    samples, _, counters = heard(paced(packets[:50] + [JUNK[kind]] * 3 + packets[50:]))
    assert_array_equal(samples, audio)
    assert counters == counts(received=150, invalid=3)


def test_a_stray_packet_does_not_take_the_stream():
    audio = noise(1)
    samples, _, counters = heard(paced([NEXT], 0, OTHER_HOST) + paced(rtp_stream(audio), 0.1))
    assert_array_equal(samples, audio)
    assert counters == counts(received=50, foreign=1)


def test_stereo_is_not_taken_for_mono():
    packets = [rtp(np.ones(2 * SIZE), index, index * SIZE) for index in range(50)]
    assert_array_equal(heard(paced(packets))[0], np.ones(50 * SIZE))


@pytest.mark.parametrize("jump", [30 * RATE, 2**31 - 10**6, -(2**30)])
@pytest.mark.parametrize("step_s", [0.02, 0.001])
def test_a_lasting_timestamp_jump_costs_no_audio_and_no_silence(jump, step_s):
    audio = noise(4)
    packets = rtp_stream(audio)[:100] + rtp_stream(audio, timestamp=5000 + jump)[100:]
    samples, _, counters = heard(paced(packets, step_s=step_s))
    assert_array_equal(samples, audio)
    assert counters == counts(received=200, restarts=1)


def test_repeated_jumps_give_no_flood_of_silence():
    packets = [
        rtp(np.ones(SIZE), at, at * SIZE)
        for pair in range(500)
        for at in (pair * 90, pair * 90 + 1)
    ]
    samples, _, _ = heard(paced(packets, step_s=0.001))
    assert np.count_nonzero(samples == 0) < np.count_nonzero(samples) + 4 * RATE


@pytest.mark.parametrize(("gone_s", "speed"), [(1, 1), (30, 1), (4, 50)])
def test_an_outage_keeps_the_timeline(gone_s, speed):
    audio = noise(gone_s + 8)
    missing = range(250, 250 + 50 * gone_s)
    packets = rtp_stream(audio)
    back = missing.stop
    packets[back], packets[back + 2] = packets[back + 2], packets[back]
    arrivals = paced(packets, step_s=0.02 / speed)
    samples, _, counters = heard(arrivals[:250] + arrivals[back:])
    assert_array_equal(samples, without(audio, missing))
    assert counters == counts(received=400, lost=len(missing))


def test_an_hour_away_is_shortened_but_counted_in_full():
    before, after, missing = noise(1), noise(1, 1), 3600 * 50
    returned = rtp_stream(after, 150 + missing, 5000 + (50 + missing) * SIZE)
    samples, _, counters = heard(paced(rtp_stream(before)) + paced(returned, 3601), max_gap_s=5)
    assert_array_equal(samples, np.concatenate([before, np.zeros(5 * RATE), after]))
    assert counters == counts(received=100, lost=missing)


@pytest.mark.parametrize("ssrc", [7, 8], ids=["fixed SSRC", "new SSRC"])
@pytest.mark.parametrize("gone_s", [0.1, 3, 30])
def test_a_restart_is_followed_within_two_seconds_from_its_first_packet(ssrc, gone_s):
    before, after = noise(5), noise(2, 1)
    restarted = paced(rtp_stream(after, ssrc=ssrc), 5 + gone_s, SAME_HOST)
    receiver = fed(paced(rtp_stream(before)) + restarted)
    samples, gaps = receiver.read()
    assert_array_equal(samples, np.concatenate([before, np.zeros(round(gone_s * RATE)), after]))
    assert gaps == [(len(before), round(gone_s * RATE))]
    assert receiver.counters() == counts(received=350, restarts=1)


def encoded(audio, wire_format, ssrc=7):
    if wire_format == "rtp":
        return rtp_stream(audio, ssrc=ssrc)
    return [packet.astype("<i2").tobytes() for packet in audio.reshape(-1, SIZE)]


@pytest.mark.parametrize("wire_format", ["rtp", "s16le"])
@pytest.mark.parametrize(
    ("second", "start_s"),
    [(OTHER_HOST, 0.01), (OTHER_HOST, 40), (SAME_HOST, 0.01), (SAME_HOST, 1)],
)
def test_a_second_patient_never_takes_over(wire_format, second, start_s):
    audio = noise(2)
    other = paced(encoded(noise(8, 1), wire_format, ssrc=8), start_s, second)
    samples, _, counters = heard(paced(encoded(audio, wire_format)) + other, format=wire_format)
    assert_array_equal(samples, audio)
    assert counters == counts(received=100, foreign=400)


@pytest.mark.parametrize("wire_format", ["s16le", "s32le"])
@pytest.mark.parametrize("size", [1, 7, 320, 1001, 1024, 65507, "mixed"])
def test_bare_pcm_comes_in_any_packet_size(wire_format, size):
    audio = noise(0.1 if size in (1, 7) else 9)
    words = audio.astype("<i2") if wire_format == "s16le" else audio.astype("<i4") << 16 | 0xFF00
    data = words.tobytes()
    mixed = np.random.default_rng(0).integers(1, 1500, 1000)
    packets = cut(data, mixed if size == "mixed" else [size] * (len(data) // size + 1))
    step_s = len(audio) / RATE * len(packets[0]) / len(data)
    samples, _, counters = heard(paced(packets, step_s=step_s), format=wire_format)
    assert_array_equal(samples, audio)
    assert counters == counts(received=len(packets))


def test_a_ragged_datagram_does_not_shift_bare_pcm():
    audio = noise(1)
    packets = encoded(audio, "s16le")
    samples, _, counters = heard(paced([*packets[:9], b"odd", *packets[9:]]), format="s16le")
    assert_array_equal(samples, audio)
    assert counters == counts(received=50, invalid=1)


@pytest.mark.parametrize("sender", [DEVICE, SAME_HOST])
def test_a_pause_in_bare_pcm_is_filled_by_the_clock(sender):
    audio = noise(1)
    packets = encoded(audio, "s16le")
    samples, gaps, _ = heard(paced(packets) + paced(packets, 6, sender), format="s16le")
    assert_array_equal(samples, np.concatenate([audio, np.zeros(5 * RATE), audio]))
    assert gaps == [(RATE, 5 * RATE)]


@pytest.mark.parametrize("true_rate", [4000, 8000, 11025, 16000])
def test_the_true_sample_rate_is_measured_through_bursts_and_loss(true_rate):
    arrivals = paced(rtp_stream(noise(6 * true_rate / RATE)), step_s=SIZE / true_rate)
    del arrivals[10::15]
    receiver = fed([(np.ceil(time_s / 0.3) * 0.3, *rest) for time_s, *rest in arrivals])
    assert receiver.measured_sample_rate() == pytest.approx(true_rate, rel=0.02)


@pytest.mark.parametrize("stall_at_s", [0, 1, 2, 4, 8])
@pytest.mark.parametrize("stall_s", [0.3, 0.6, 1, 1.9])
def test_a_stall_is_never_taken_for_a_wrong_sample_rate(stall_at_s, stall_s):
    receiver = kernels.stream_receiver()
    for time_s, packet, sender in paced(rtp_stream(noise(12))):
        held = stall_at_s <= time_s < stall_at_s + stall_s
        receiver.receive(packet, stall_at_s + stall_s if held else time_s, *sender)
        assert (receiver.measured_sample_rate() or RATE) == pytest.approx(RATE, rel=0.05)


@pytest.mark.parametrize("burst_s", [2, 5, 10])
def test_the_clock_is_measured_soon_after_an_opening_burst(burst_s):
    packets = rtp_stream(noise(burst_s + 12), size=200)
    arrivals = [
        (max(0.025 * index - burst_s, 0), each, DEVICE) for index, each in enumerate(packets)
    ]
    assert fed(arrivals).measured_sample_rate() == pytest.approx(RATE, rel=0.03)

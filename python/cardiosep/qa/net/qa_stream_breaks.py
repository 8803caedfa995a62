"""Restarts, outages, intruders and names, in simulated time."""

import numpy as np
import pytest
from arrivals import DEVICE, OTHER_HOST, SAME_HOST, fed, paced
from gnuradio.cardiosep.live.inputs import Piece
from numpy.testing import assert_array_equal
from streams import RATE, SIZE, cname, counts, noise, rtp_stream

FIRST, SECOND, THIRD = (noise(5, seed) for seed in range(3))


def whole(arrivals, **settings):
    receiver = fed(arrivals, **settings)
    receiver.idle_until(max(each[0] for each in arrivals) + 2)
    return Piece(*receiver.take(10**8))


def stretches(piece):
    samples = np.rint(piece.samples * 32768)
    starts = [0, *(start + length for start, length, _ in piece.breaks)]
    ends = [*(start for start, *_ in piece.breaks), len(samples)]
    return [samples[start:end] for start, end in zip(starts, ends, strict=True)]


def assert_stretches(piece, *expected):
    assert len(stretches(piece)) == len(expected)
    for found, audio in zip(stretches(piece), expected, strict=True):
        assert_array_equal(found, audio)


def named(audio, ssrc, name, start_s, sender=DEVICE, late_s=0):
    return paced([cname(ssrc, name)], start_s + late_s, sender) + paced(
        rtp_stream(audio, ssrc=ssrc), start_s, sender
    )


@pytest.mark.parametrize("ssrc", [7, 8])
@pytest.mark.parametrize("gone_s", [0, 0.3, 4, 100])
def test_a_restart_is_a_break(ssrc, gone_s):
    piece = whole(paced(rtp_stream(FIRST)) + paced(rtp_stream(SECOND, ssrc=ssrc), 5 + gone_s))
    assert_stretches(piece, FIRST, SECOND)
    assert piece.breaks[0][2] == "restart"


@pytest.mark.parametrize("clock_stops", [False, True])
@pytest.mark.parametrize("gone_s", [5, 45, 600, 8 * 3600])
def test_a_leap_in_the_timestamps_is_an_outage(gone_s, clock_stops):
    missing = 50 * gone_s
    back = rtp_stream(SECOND, 350 + missing, 5000 + (250 + missing) * SIZE)
    piece = whole(paced(rtp_stream(FIRST)) + paced(back, 5 + gone_s * (not clock_stops)))
    assert_stretches(piece, FIRST, SECOND)
    assert piece.breaks == [(5 * RATE, min(gone_s, 60) * RATE, "outage")]
    assert (piece.stats["lost"], piece.stats["restarts"]) == (missing, 0)
    assert piece.stats["measured_sample_rate"] == pytest.approx(RATE, rel=0.01)


def test_a_short_outage_is_no_break():
    arrivals = paced(rtp_stream(noise(9)))
    assert whole(arrivals[:150] + arrivals[300:]).breaks == []


@pytest.mark.parametrize("bare", [False, True])
@pytest.mark.parametrize("intruder_s", [2, 20])
def test_the_first_stream_is_followed_again_when_it_comes_back(bare, intruder_s):
    def packets(audio, ssrc):
        return (
            [each.tobytes() for each in audio.reshape(-1, SIZE)]
            if bare
            else rtp_stream(audio, ssrc=ssrc)
        )

    audio, other = noise(16), noise(intruder_s, 9)
    first = paced(packets(audio, 7))
    arrivals = first[:250] + first[400:] + paced(packets(other, 8), 5.51, SAME_HOST)
    piece = whole(arrivals, format="s16le" if bare else "rtp")
    assert [cause for *_, cause in piece.breaks] == ["restart", "comeback"]
    assert_stretches(piece, audio[: 5 * RATE], other[: len(stretches(piece)[1])], audio[8 * RATE :])


def test_a_few_packets_from_before_a_restart_are_no_comeback():
    first = rtp_stream(FIRST)
    arrivals = paced(first[:245]) + paced(rtp_stream(SECOND, ssrc=8), 5.5) + paced(first[245:], 7)
    assert_stretches(whole(arrivals), FIRST[: 245 * SIZE], SECOND)


@pytest.mark.parametrize("late_s", [0, 2.5])
def test_a_name_is_followed_to_a_new_address(late_s):
    piece = whole(named(FIRST, 1, "red", 0) + named(SECOND, 2, "red", 7, OTHER_HOST, late_s))
    assert_stretches(piece, FIRST, SECOND)
    assert (piece.stats["sender"], piece.stats["name"]) == (OTHER_HOST[0], "red")


@pytest.mark.parametrize("late_s", [0, 0.2, 2.5])
def test_another_name_at_the_same_address_is_never_followed(late_s):
    other = named(SECOND, 2, "blue", 6, late_s=late_s)
    assert_stretches(
        whole(named(FIRST, 1, "red", 0) + other + named(THIRD, 3, "red", 9)), FIRST, THIRD
    )


def test_one_that_is_followed_for_want_of_a_name_is_dropped_when_that_proves_another():
    piece = whole(named(FIRST, 1, "red", 0) + named(SECOND, 2, "blue", 7, late_s=3.99))
    assert_stretches(piece, FIRST, SECOND[: 4 * RATE])
    assert piece.stats["name"] == "red"


@pytest.mark.parametrize("pause_s", [0.8, 1.2, 1.9])
def test_a_pause_in_bare_pcm_is_no_wrong_sample_rate(pause_s):
    receiver = fed([], format="s16le")
    for time_s, packet, sender in paced([FIRST[:SIZE].tobytes()] * 2000):
        receiver.receive(packet, time_s + pause_s * (time_s > 15), *sender)
        assert (receiver.measured_sample_rate() or RATE) == pytest.approx(RATE, rel=0.01)


def test_a_name_that_is_new_at_each_start_hides_no_restart():
    arrivals = named(FIRST, 1, "user12@host-9f", 0) + named(SECOND, 2, "user345@host-c0de", 7)
    assert_stretches(whole(arrivals), FIRST, SECOND)


def test_a_name_is_text():
    assert whole(named(FIRST, 1, "é\x1b[2J", 0)).stats["name"] == "%C3%A9%1B[2J"


@pytest.mark.parametrize("fixed_ssrc", [False, True])
@pytest.mark.parametrize(("rate", "size"), [(8000, 160), (16000, 256)])
@pytest.mark.parametrize("run_s", [0.8, 1.2, 2.4])
def test_a_board_that_browns_out_is_heard_from_its_first_packet(run_s, rate, size, fixed_ssrc):
    runs, arrivals = [noise(run_s * rate / RATE, seed) for seed in range(5)], []
    for index, audio in enumerate(runs):
        packets = rtp_stream(audio, ssrc=7 if fixed_ssrc else index, size=size)
        arrivals += paced(packets, 2.5 * index, step_s=size / rate)
    piece = whole(arrivals, sample_rate=0)
    assert (piece.stats["sample_rate"], piece.stats["keeps_restarting"]) == (rate, True)
    assert_stretches(piece, *runs)
    assert piece.stats["received"] == len(arrivals)


def test_bare_pcm_cannot_show_that_a_pause_was_no_restart():
    packets = [each.tobytes() for each in FIRST.reshape(-1, SIZE)]
    piece = whole(paced(packets) + paced(packets, 7.5), format="s16le")
    assert_stretches(piece, FIRST, FIRST)
    assert {key: piece.stats[key] for key in counts()} == counts(received=500)

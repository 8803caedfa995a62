"""The source block on real sockets. qa_stream_receiver has the finer points of the stream."""

import socket
import subprocess

import numpy as np
import pmt
import pytest
from commands import wait_until
from gnuradio import blocks, cardiosep, gr
from netns import isolated
from numpy.testing import assert_array_equal
from reception import GROUP, PORT, Reception, free_port, send
from streams import RATE, SIZE, cname, counts, noise, rtp_stream, without


@pytest.mark.parametrize(("max_items", "batch_s"), [(7, 0), (100_000, 0), (100_000, 0.2)])
def test_loss_is_filled_and_tagged_however_the_stream_is_cut(max_items, batch_s):
    audio, reception = noise(2), Reception(batch_s=batch_s)
    packets = rtp_stream(audio)
    order = [1, 0, *range(2, 40), 42, *range(42, 98), 99]
    send([b"junk", *(packets[index] for index in order)], reception.address)
    reception.start(max_items)
    assert_array_equal(reception.result(), without(audio, [40, 41, 98]))
    assert reception.gaps() == [(40 * SIZE, 2 * SIZE), (98 * SIZE, SIZE)]
    assert reception.counters() == counts(received=97, lost=3, duplicate=1, invalid=1)


def test_a_batch_is_passed_on_though_no_more_packets_come():
    reception = Reception(batch_s=0.2).start()
    send(rtp_stream(noise(1)), reception.address)
    wait_until(lambda: len(reception.sink.data()) == RATE)
    assert len(reception.result()) == RATE


def test_counters_are_published_while_the_sender_is_silent():
    reception = Reception().start()
    send(rtp_stream(noise(1)), reception.address)

    def published_the_whole_second():
        count = reception.messages.num_messages()
        latest = pmt.to_python(reception.messages.get_message(count - 1)) if count else {}
        return latest.get("time_s") == 1 and latest

    message = wait_until(published_the_whole_second)
    reception.result()
    assert (message["kind"], message["received"], message["sender"]) == ("packets", 50, "127.0.0.1")


def test_duration_counts_audio_and_cuts_a_gap():
    audio, reception = noise(2), Reception(duration_s=1.01)
    packets = rtp_stream(audio)
    send(packets[:50] + packets[55:], reception.address)
    reception.graph.run()
    assert_array_equal(reception.sink.data(), without(audio, [50])[:8080])
    assert reception.gaps() == [(RATE, 80)]


def test_a_silent_sender_does_not_hang_stop():
    reception = Reception().start()
    wait_until(reception.messages.num_messages)
    reception.graph.stop()
    reception.graph.wait()
    assert len(reception.sink.data()) == 0


def test_a_silent_sender_does_not_hang_a_flowgraph_that_has_enough():
    source = cardiosep.udp_multicast_source("127.0.0.1", 0)
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(source, blocks.head(gr.sizeof_short, 7000), sink)
    send(rtp_stream(noise(1)), ("127.0.0.1", source.port()))
    graph.run()
    assert_array_equal(sink.data(), noise(1)[:7000])


def test_the_sender_can_be_pinned():
    reception = Reception(sender="127.0.0.3")
    send(rtp_stream(noise(1, 1)), reception.address, "127.0.0.2")
    send(rtp_stream(noise(1, 2)), reception.address, "127.0.0.3")
    assert_array_equal(reception.result(), noise(1, 2))
    assert reception.counters() == counts(received=50, foreign=50)


@pytest.mark.parametrize("next_port", [0, 1])
def test_the_sender_can_be_pinned_by_a_name_on_either_port(next_port):
    reception = Reception(sender="blue")
    for ssrc, name in enumerate(["red", "blue"]):
        send([cname(ssrc, name)], ("127.0.0.1", reception.address[1] + next_port))
        send(rtp_stream(noise(1, ssrc), ssrc=ssrc), reception.address)
    assert_array_equal(reception.result(), noise(1, 1))
    assert reception.counters() == counts(received=50, foreign=50)
    assert pmt.to_python(reception.source.stats())["name"] == "blue"


@pytest.mark.parametrize("max_items", [7, 100_000])
def test_a_new_timeline_is_tagged_as_a_break(max_items):
    reception = Reception()
    send(rtp_stream(noise(1)) + rtp_stream(noise(1), timestamp=2**30), reception.address)
    assert len(reception.start(max_items).result()) >= 2 * RATE
    assert [start for start, _ in reception.gaps("break")] == [RATE]


@pytest.mark.parametrize("group", ["127.0.0.1", "0.0.0.0"])
@pytest.mark.parametrize("order", [1, -1])
@isolated
def test_neighbouring_ports_each_get_their_audio(group, order):
    receptions = [Reception(group, port) for port in (PORT, PORT + 1)[::order]]
    for seed, reception in enumerate(receptions):
        send(rtp_stream(noise(1, seed)), ("127.0.0.1", reception.address[1]))
        assert_array_equal(reception.result(), noise(1, seed))
    with pytest.raises(RuntimeError, match="in use"):
        Reception(group, PORT + 1)


def test_another_program_keeps_its_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        other.bind(("127.0.0.1", port := free_port()))
        other.settimeout(60)
        neighbour = Reception("127.0.0.1", port - 1)
        send([b"its own"], ("127.0.0.1", port))
        assert other.recv(99) == b"its own"
        with pytest.raises(RuntimeError, match="in use"):
            Reception("127.0.0.1", port)
    assert not len(neighbour.result())


@pytest.mark.parametrize("interface", ["", "plug", "10.9.0.1"])
@isolated
def test_a_replugged_interface_is_joined_again(interface):
    def plug_in(address):
        for words in (
            "link add plug type veth peer name far",
            f"address add {address}/24 dev plug",
            "link set plug up",
            "link set far up",
            "route replace 224.0.0.0/4 dev plug",
        ):
            if subprocess.run(["ip", *words.split()], check=False).returncode:
                pytest.skip("this kernel cannot make a veth interface")

    plug_in("10.9.0.1")
    reception = Reception(GROUP, PORT, interface=interface).start()
    subprocess.run(["ip", "link", "del", "plug"], check=True)
    plug_in("10.9.0.7")
    packets = iter(rtp_stream(noise(60)))

    def arrives():
        send([next(packets)], reception.address, "10.9.0.7", 0.02)
        return reception.counters()["received"]

    wait_until(arrives)
    assert len(reception.result())


def test_s32le_gain_saturates():
    reception = Reception(format="s32le", s32_gain=16)
    send([np.array([4096, -8192, 2**30, -(2**30)], "<i4").tobytes()] * 2, reception.address)
    assert list(reception.result()) == [1, -2, 32767, -32768] * 2


@isolated
def test_groups_stay_apart_and_every_receiver_gets_everything():
    first, second = Reception(GROUP, PORT), Reception(GROUP, PORT, interface="lo")
    other = Reception("239.255.42.2", PORT, interface="127.0.0.1")
    send(rtp_stream(noise(1, 1)), other.address)
    send(rtp_stream(noise(1, 2)), first.address)
    for reception, seed in ((first, 2), (second, 2), (other, 1)):
        assert_array_equal(reception.result(), noise(1, seed))
        assert reception.counters() == counts(received=50)


@isolated
def test_without_a_multicast_route_the_error_says_what_to_do():
    subprocess.run(["ip", "route", "del", "224.0.0.0/4"], check=True)
    with pytest.raises(RuntimeError, match=r"no multicast route.*name the interface"):
        cardiosep.udp_multicast_source()
    assert cardiosep.udp_multicast_source(interface="lo").port() == PORT


def test_a_unicast_port_is_not_shared():
    first = Reception()
    with pytest.raises(RuntimeError, match=r"in use.*another port"):
        Reception(*first.address)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"group": "239.255.42"}, "group must be an IPv4 address"),
        ({"group": "192.0.2.1"}, "neither a multicast group .* nor an address of this machine"),
        ({"port": 65536}, "port must be from 0 to 65535"),
        ({"interface": "nothing0"}, r"no interface 'nothing0'.*127\.0\.0\.1"),
        ({"sender": "10.0.0"}, "sender must be an IPv4 address"),
        ({"sender": "stethoscope", "format": "s16le"}, "bare PCM carries no name"),
        ({"format": "mp3"}, "format must be one of rtp, s16le, s32le"),
        ({"sample_rate": float("nan")}, "sample_rate .* must be from 400 to 192000"),
        ({"reorder_s": 3}, "reorder_s must be from 0 to 2"),
        ({"max_gap_s": 0}, "max_gap_s must be from 0.5 to 3600"),
        ({"s32_gain": 0}, "s32_gain must be from 1 to 65536"),
        ({"batch_s": 1}, "batch_s must be from 0 to 0.5"),
        ({"duration_s": -1}, "duration_s must be from 0"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(ValueError, match=message):
        Reception(**settings)

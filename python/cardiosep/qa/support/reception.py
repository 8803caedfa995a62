"""A udp_multicast_source in a flowgraph, and sockets to feed it."""

import socket
import time

import numpy as np
import pmt
from gnuradio import blocks, cardiosep, gr
from streams import COUNTERS

GROUP = "239.255.42.1"
PORT = 5004


class Reception:
    """Until `start` or `result`, what is sent waits in the socket: 200 packets fit."""

    def __init__(self, group="127.0.0.1", port=0, **settings):
        self.source = cardiosep.udp_multicast_source(group, port, **settings)
        self.address = (group, self.source.port())
        self.sink, self.messages = blocks.vector_sink_s(), blocks.message_debug()
        self.graph = gr.top_block()
        self.graph.connect(self.source, self.sink)
        self.graph.msg_connect(self.source, "stats", self.messages, "store")
        self._started = False
        time.sleep(0.05)  # Linux turns its arrival stamps on a moment after it is asked to

    def start(self, max_items=100_000):
        self.graph.start(max_items)
        self._started = True
        return self

    def result(self):
        """Ends the stream, and gives all its samples."""
        self.source.finish()
        if not self._started:
            self.start()
        self.graph.wait()
        return np.array(self.sink.data(), np.int16)

    def counters(self):
        stats = pmt.to_python(self.source.stats())
        return {name: stats[name] for name in COUNTERS}

    def gaps(self, key="lost"):
        assert {str(tag.key) for tag in self.sink.tags()} <= {"rx_rate", "lost", key}
        tags = [tag for tag in self.sink.tags() if str(tag.key) == key]
        return [(tag.offset, pmt.to_uint64(tag.value)) for tag in tags]


def send(packets, address, sender="127.0.0.1", pause_s=0):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as outlet:
        outlet.bind((sender, 0))
        for packet in packets:
            outlet.sendto(packet, address)
            time.sleep(pause_s)


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]

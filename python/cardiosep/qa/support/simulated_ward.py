"""A ward with no socket, no threads and no real time."""

import heapq
from itertools import count

from gnuradio import cardiosep
from gnuradio.cardiosep.live.inputs.network import Stream
from gnuradio.cardiosep.live.ward.ward import Rules, Ward
from gnuradio.cardiosep.native import kernels
from streams import cname, rtp_stream


class SimulatedWard:
    def __init__(self, **rules):
        stream = Stream("", 0, duration_s=rules.get("duration_s", 0))
        self.exchange = kernels.simulated_exchange(stream.receiver_settings(), True)
        self.error, self._due, self._order = None, [], count()
        self.ward = Ward(
            self.exchange,
            cardiosep.Settings(),
            Rules(**rules),
            lambda: self.exchange.time_s,
            self._as_pool,
        )

    def run(self, arrivals, end_s, watch=lambda ward: None):
        """Each arrival is a time, a datagram and an address. `watch` is called each second."""
        arrivals = sorted(arrivals, key=lambda each: each[0])[::-1]
        for tick in range(round(10 * self.exchange.time_s) + 1, round(10 * end_s) + 1):
            while arrivals and arrivals[-1][0] <= tick / 10:
                self.exchange.time_s, packet, address = arrivals.pop()
                self.exchange.receive(packet, address, 4000)
            self.exchange.time_s = tick / 10
            self.ward.tend()
            self._serve_until(tick / 10)
            if tick % 10 == 0:
                watch(self.ward)
        return self.ward

    def _as_pool(self, _threads, serve):
        self._serve = serve
        return self

    def add(self, bed, wait_s=0):
        heapq.heappush(self._due, (self.exchange.time_s + wait_s, next(self._order), bed))

    def drain(self):
        self._serve_until(float("inf"))

    def _serve_until(self, time_s):
        while self._due and self._due[0][0] <= time_s:
            bed = heapq.heappop(self._due)[2]
            if (wait_s := self._serve(bed, 0)) is not None:
                self.add(bed, wait_s)


def run_of(audio, start_s, ssrc, address="10.0.0.2", name=None, named_from_s=0):
    """What a stethoscope sends from being switched on to being switched off."""
    packets = [
        (start_s + 0.02 * index, each, address)
        for index, each in enumerate(rtp_stream(audio, ssrc=ssrc))
    ]
    times = [
        each
        for each in (0, 0.2, 0.4, *range(2, len(packets) // 50, 2))
        if name and each >= named_from_s
    ]
    return [(start_s + time_s, cname(ssrc, name), address) for time_s in times] + packets

"""Packets that reach a receiver in simulated time."""

from gnuradio.cardiosep.native import kernels

DEVICE = ("10.0.0.2", 4000)
SAME_HOST = ("10.0.0.2", 4001)
OTHER_HOST = ("10.0.0.3", 4000)


def paced(packets, start_s=0.0, sender=DEVICE, step_s=0.02):
    return [(start_s + index * step_s, packet, sender) for index, packet in enumerate(packets)]


def fed(arrivals, **settings):
    receiver = kernels.stream_receiver(**settings)
    for time_s, packet, sender in sorted(arrivals, key=lambda arrival: arrival[0]):
        receiver.idle_until(time_s)
        receiver.receive(packet, time_s, *sender)
    return receiver


def heard(arrivals, **settings):
    """The samples, gaps and counters that the whole stream gives."""
    receiver = fed(arrivals, **settings)
    receiver.flush()
    return *receiver.read(), receiver.counters()

"""One process can analyse any number of recordings."""

import ctypes
import gc

import pytest
from gnuradio import cardiosep
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.engine.settings import BEAT_DETECTORS, METHODS

CHOICES = [{"method": name} for name in METHODS] + [{"beats": name} for name in BEAT_DETECTORS]


class Heap(ctypes.Structure):
    """glibc's mallinfo2."""

    _fields_ = tuple((f"field_{index}", ctypes.c_size_t) for index in range(10))


def bytes_in_use():
    if not (mallinfo := getattr(ctypes.CDLL(None), "mallinfo2", None)):
        pytest.skip("needs glibc 2.33")
    gc.collect()
    mallinfo.restype = Heap
    heap = mallinfo()
    return heap.field_4 + heap.field_7  # mapped, and from the arenas


@pytest.mark.parametrize("options", CHOICES, ids=lambda options: "-".join(*options.items()))
def test_an_analysis_frees_its_memory(options):
    samples = cardiosep.simulate(1.5, 4000).mixture
    if options.get("method") == "cofactor":
        options = {**options, "breath_hold": samples, "quiet_recording": samples}
    used = []
    for _ in range(6):  # the first may fill caches
        cardiosep.analyze(samples, 4000, **options)
        used.append(bytes_in_use())
    kept = Engine(4000, cardiosep.Settings(**options))
    kept.process(samples)
    assert used[-1] - used[1] < (bytes_in_use() - used[-1]) / 2  # half of one engine

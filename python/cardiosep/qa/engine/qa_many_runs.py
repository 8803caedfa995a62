"""One process can analyse any number of recordings."""

import gc
from pathlib import Path

import pytest
from gnuradio import cardiosep
from gnuradio.cardiosep.engine.settings import BEAT_DETECTORS, METHODS

CHOICES = [{"method": name} for name in METHODS] + [{"beats": name} for name in BEAT_DETECTORS]


def stream_buffers():
    """GNU Radio's buffers are shared mappings, of which the system allows only a few thousand."""
    gc.collect()
    return Path("/proc/self/maps").read_text().count(" rw-s ")


@pytest.mark.parametrize("options", CHOICES, ids=lambda options: "-".join(*options.items()))
def test_an_analysis_frees_its_buffers(options):
    samples = cardiosep.simulate(1.5, 4000).mixture
    if options.get("method") == "cofactor":
        options = {**options, "breath_hold": samples, "quiet_recording": samples}
    before = stream_buffers()
    cardiosep.analyze(samples, 4000, **options)
    assert stream_buffers() <= before

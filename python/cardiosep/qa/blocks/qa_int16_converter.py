"""Integer PCM to float."""

import numpy as np
import pytest
from gnuradio import blocks, cardiosep, gr
from numpy.testing import assert_array_equal

EVERY_VALUE = np.arange(-32768, 32768)


def converted(items, pcm_format, gain=1, max_items=100_000):
    source = blocks.vector_source_i if items.itemsize == 4 else blocks.vector_source_s
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(source(items.tolist()), cardiosep.int16_converter(pcm_format, gain), sink)
    graph.run(max_items)
    return np.array(sink.data(), np.float32)


@pytest.mark.parametrize(
    ("pcm_format", "dtype"), [("s16", "=i2"), ("s16le", "<i2"), ("s16be", ">i2")]
)
def test_every_16_bit_value_is_exact(pcm_format, dtype):
    stored = EVERY_VALUE.astype(dtype).view(np.int16)
    assert_array_equal(converted(stored, pcm_format), EVERY_VALUE / 32768)


def test_i2s_slots_keep_24_bits():
    words = np.array([1, -1, 2**23 - 1, -(2**23)] * 9, np.int32)
    assert_array_equal(converted(words << 8, "s32"), words / 2**23)


@pytest.mark.parametrize(("pcm_format", "scale"), [("s16", np.int16(1)), ("s32", np.int32(65536))])
@pytest.mark.parametrize("max_items", [7, 1023])
def test_gain_saturates_however_the_stream_is_cut(pcm_format, scale, max_items):
    values = EVERY_VALUE[::13]
    expected = np.clip((values / 32768).astype(np.float32) * np.float32(3.3), -1, 1)
    items = values.astype(scale.dtype) * scale
    assert_array_equal(converted(items, pcm_format, 3.3, max_items), expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("u8", 1), "format must be one of s16, s16le, s16be, s32"),
        (("s16", 0), "gain must be from 0.001"),
    ],
)
def test_a_bad_setting_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        cardiosep.int16_converter(*arguments)

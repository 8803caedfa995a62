"""Running blocks in tests."""

from typing import NamedTuple

import numpy as np
import pmt
from gnuradio import blocks, cardiosep, gr

DESCRIPTIONS = ("rx_rate", "fft_size", "hop")  # tags that qa_stream_descriptions.py tests


class Run(NamedTuple):
    outputs: list
    tags: list
    messages: list


def tag(offset, key, count):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.from_uint64(count), pmt.PMT_F))


def run_block(block, *inputs, outputs=1, tags=(), port=None, most_items=None):
    """Run arrays through a block in a flowgraph. A row of a matrix is one item.

    Outputs come back as float32, a row an item if the item is a vector: view them as complex where
    they are frames. `tags` go on the first input, and `most_items` cuts the streams into pieces.
    `outputs` is a count, or a list of ports.
    """
    graph = gr.top_block()
    for index, values in enumerate(inputs):
        values = np.ascontiguousarray(values, np.complex64 if np.iscomplexobj(values) else "f4")
        floats = values.view(np.float32)
        width = floats.shape[1] if floats.ndim == 2 else 1
        source = blocks.vector_source_f(floats.ravel(), False, width, [] if index else list(tags))
        graph.connect(source, (block, index))
    ports = range(outputs) if isinstance(outputs, int) else outputs
    widths = [block.output_signature().sizeof_stream_item(i) // 4 for i in ports]
    sinks = [blocks.vector_sink_f(width) for width in widths]
    for index, sink in zip(ports, sinks, strict=True):
        graph.connect((block, index), sink)
    queue = cardiosep.message_queue()
    if port:
        graph.msg_connect(block, port, queue, "in")
    graph.run(most_items or 10_000_000)
    arrays = [
        np.array(sink.data(), np.float32).reshape((-1, width) if width > 1 else -1)
        for sink, width in zip(sinks, widths, strict=True)
    ]
    found = [(t.offset, str(t.key), pmt.to_python(t.value)) for s in sinks[:1] for t in s.tags()]
    return Run(arrays, [each for each in found if each[1] not in DESCRIPTIONS], queue.take())


def frames_of(samples, hop=128):
    return run_block(cardiosep.stft_windower(512, hop), samples).outputs[0].view(np.complex64)


def si_sdr(estimate, source):
    target = source * (estimate @ source) / (source @ source)
    return 10 * np.log10((target @ target) / ((estimate - target) @ (estimate - target)))

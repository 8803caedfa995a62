"""Guide weights in the layout of 0.1.0, with seeded numbers."""

import struct
import zlib

import numpy as np

BANDS, CHANNELS, STATES, MEMORY = 40, 16, 5, 188
LAYERS = ((1, 1), (2, 0), (4, 4), (32, 0))  # dilation and look-ahead


def format_1_weights():
    count = iter(range(1000))

    def numbers(*shape):
        return 0.15 * np.sin(np.arange(np.prod(shape)) ** 2 * 0.37 + next(count))

    tensors = [np.linspace(1, 127, BANDS), numbers(2 * BANDS, CHANNELS), numbers(CHANNELS)]
    for _ in LAYERS:
        tensors += [numbers(3, CHANNELS, CHANNELS), numbers(CHANNELS)]
    tensors += [numbers(CHANNELS, BANDS + STATES), numbers(BANDS + STATES)]
    sizes = [1, BANDS, CHANNELS, len(LAYERS), MEMORY, *np.ravel(LAYERS)]
    content = b"CSGUIDE\0" + np.array(sizes, "<u4").tobytes()
    content += np.concatenate(tensors).astype("<f4").tobytes()
    return content + struct.pack("<I", zlib.crc32(content))

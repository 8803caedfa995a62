"""Stock blocks that change a stream's rate, or lose its first tags."""

from gnuradio import blocks
from gnuradio import filter as filters
from gnuradio.filter import firdes, pfb


def taps(factor):
    return firdes.low_pass(1, 1, 0.4 / factor, 0.1 / factor)


# By name: the items that come out for each that goes in, and the blocks.
RATE_CHANGERS = {
    "decimating FIR": (1 / 2, lambda: [filters.fir_filter_fff(2, taps(2))]),
    "FFT filter": (1 / 3, lambda: [filters.fft_filter_fff(3, taps(3))]),
    "interpolating FIR": (2, lambda: [filters.interp_fir_filter_fff(2, taps(2))]),
    "rational": (80 / 441, lambda: [filters.rational_resampler_fff(80, 441)]),
    "fractional": (1 / 1.8375, lambda: [filters.mmse_resampler_ff(0, 1.8375)]),
    "polyphase": (160 / 441, lambda: [pfb.arb_resampler_fff(160 / 441)]),
    "keep 1 in 2": (1 / 2, lambda: [blocks.keep_one_in_n(4, 2)]),
    "keep 1 in 21": (1 / 21, lambda: [blocks.keep_one_in_n(4, 21)]),
    "keep 2 in 5": (2 / 5, lambda: [blocks.keep_m_in_n(4, 2, 5, 0)]),
    "repeat": (3, lambda: [blocks.repeat(4, 3)]),
    "skip head": (1, lambda: [blocks.skiphead(4, 5000)]),
    "delay": (1, lambda: [blocks.delay(4, 9000)]),
    "advance": (1, lambda: [blocks.delay(4, 0), blocks.skiphead(4, 1)]),
    "vectors": (1, lambda: [blocks.stream_to_vector(4, 1024), blocks.vector_to_stream(4, 1024)]),
    "complex": (
        1 / 2,
        lambda: [
            blocks.float_to_complex(),
            filters.fir_filter_ccf(2, taps(2)),
            blocks.complex_to_real(),
        ],
    ),
}

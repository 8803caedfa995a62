#pragma once

#include "dense_layer.h"
#include "fifo.h"

namespace gr::cardiosep::kernels {

//! A convolution of three taps over time, with a skip connection round it.
struct residual_taps {
    size_t dilation, look_ahead;
    dense_layer taps; // three matrices, the oldest frame's first
};

//! Streams frames through such a layer. Before the first frame and after the last it sees zeros.
class residual_stream
{
public:
    explicit residual_stream(const residual_taps& layer) : d_layer(&layer)
    {
        input.extend((2 * layer.dilation - layer.look_ahead) * layer.taps.stride);
    }

    //! Appends the frames whose look-ahead is in, and returns their number.
    size_t advance(fifo<float>& output)
    {
        const auto& [dilation, look_ahead, taps] = *d_layer;
        if (input.size() <= 2 * dilation * taps.stride)
            return 0;
        const size_t frames = input.size() / taps.stride - 2 * dilation;
        const simd::residual_layer layer{taps.weights.data(),
                                         taps.bias.data(),
                                         taps.inputs / 3,
                                         taps.stride,
                                         dilation,
                                         2 * dilation - look_ahead};
        simd::convolve(layer, input.data(), frames, output.grow(frames * taps.stride));
        input.pop(frames * taps.stride);
        return frames;
    }

    //! The next advance() then gives all the rest.
    void end_input() { input.extend(d_layer->look_ahead * d_layer->taps.stride); }

    fifo<float> input; //!< append whole frames

private:
    const residual_taps* d_layer;
};

} // namespace gr::cardiosep::kernels

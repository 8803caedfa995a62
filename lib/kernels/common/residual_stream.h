#pragma once

#include "fifo.h"
#include "fixed_layer.h"

#include <array>

namespace gr::cardiosep::kernels {

/*!
 * A convolution of three taps over time, rectified, with a skip connection round it.
 *
 * Two frames that are one dilation apart share inputs, so Winograd's minimal filter gives the pair
 * in four matrix products, and not six. The earlier frame needs nothing from the future for it.
 */
struct residual_taps {
    //! `taps` has three matrices, the oldest frame's first.
    residual_taps(size_t dilation, size_t look_ahead, const dense_layer& taps);

    //! From now on the products are a scaled_layer's. The channels must be a multiple of 16.
    void round_to_16_bits();
    void multiply(size_t product, const float* in, size_t rows, float* out) const;

    size_t dilation, look_ahead, stride;
    //! The oldest tap, the outer two with the middle one and without it, and the newest.
    std::array<dense_layer, 4> products;
    std::vector<scaled_layer> rounded; //!< the same, or none
};

//! Streams frames through such a layer. Before the first frame and after the last it sees zeros.
class residual_stream
{
public:
    explicit residual_stream(const residual_taps& layer);

    /*!
     * Replaces the frames by those whose look-ahead is now in; `at_end`, by all the rest. A frame
     * has the layer's `stride` values.
     */
    void pass(fifo<float>& frames, bool at_end);

private:
    void convolve(float* frames, size_t count);

    const residual_taps* d_layer;
    simd::floats d_past;   // a ring of the last two dilations of input
    simd::floats d_shared; // a ring of what each earlier frame of a pair leaves for the later
    size_t d_place = 0;    // in d_past. Frames in its first half are the earlier of their pairs
    size_t d_awaited;      // frames, until the first one's look-ahead is in
};

} // namespace gr::cardiosep::kernels

#pragma once

#include "dense_layer.h"

namespace gr::cardiosep::kernels {

/*!
 * A dense_layer with a rectifier, in 16 bits. Its inputs may lie anywhere in a row, as those of a
 * convolution do, but each must have another beside it.
 */
class fixed_layer
{
public:
    fixed_layer() = default;
    //! `layer` has a multiple of 16 outputs. `place_of` gives each input's place in a row.
    fixed_layer(const dense_layer& layer, const std::function<size_t(size_t)>& place_of);

    //! The rows are a multiple of 8. A bias that is given takes the place of the layer's own.
    void apply(simd::rows_of<const simd::fixed> in,
               size_t rows,
               simd::fixed* out,
               const float* bias = nullptr) const;

private:
    std::vector<uint32_t> d_places;
    std::vector<int16_t, simd::cache_aligned<int16_t>> d_weights;
    simd::floats d_scale, d_bias;
};

} // namespace gr::cardiosep::kernels

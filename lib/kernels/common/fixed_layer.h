#pragma once

#include "dense_layer.h"

namespace gr::cardiosep::kernels {

//! A dense_layer's weights in 16 bits. It has a multiple of 16 outputs.
class rounded_weights
{
protected:
    using place_map = std::function<size_t(size_t)>;

    rounded_weights() = default;
    //! No column's `power`-norm passes 16 bits.
    rounded_weights(const dense_layer& layer, const place_map& place_of, int power);

    simd::fixed_product product(simd::rows_of<const simd::fixed> in, size_t rows) const;

    std::vector<uint32_t> d_places;
    std::vector<int16_t, simd::cache_aligned<int16_t>> d_weights;
    simd::floats d_scale, d_bias;
};

/*!
 * A layer with a rectifier, from fixed numbers to fixed numbers. Its inputs may lie anywhere in a
 * row, as those of a convolution do, but each must have another beside it.
 */
class fixed_layer : rounded_weights
{
public:
    fixed_layer() = default;
    //! `place_of` gives each input's place in a row.
    fixed_layer(const dense_layer& layer, const place_map& place_of);

    //! The rows are a multiple of 8. A bias that is given takes the place of the layer's own.
    void apply(simd::rows_of<const simd::fixed> in,
               size_t rows,
               simd::fixed* out,
               const float* bias = nullptr) const;
};

//! A layer from floats to floats, with errors near -78 dB. It has a multiple of 16
//! inputs.
class scaled_layer : rounded_weights
{
public:
    scaled_layer() = default;
    explicit scaled_layer(const dense_layer& layer);

    //! The rows of both follow each other with no gap.
    void apply(const float* in, size_t rows, float* out) const;
};

} // namespace gr::cardiosep::kernels

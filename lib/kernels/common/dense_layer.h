#pragma once

#include "simd.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

//! A matrix and a bias. Their rows, and those of the output, are padded to `stride` columns.
struct dense_layer {
    dense_layer() = default;
    dense_layer(size_t inputs, size_t outputs)
        : inputs(inputs), stride(simd::round_up(outputs, simd::lanes())), weights(inputs * stride),
          bias(stride)
    {
    }

    float& weight(size_t input, size_t output) { return weights[input * stride + output]; }

    void apply(const float* in, size_t in_stride, size_t rows, float* out) const
    {
        for (size_t row = 0; row < rows; row++)
            std::copy(bias.begin(), bias.end(), out + row * stride);
        add_product(in, in_stride, rows, out);
    }

    void add_product(const float* in, size_t in_stride, size_t rows, float* out) const
    {
        simd::multiply_add(in, in_stride, rows, inputs, weights.data(), stride, out);
    }

    size_t inputs = 0, stride = 0;
    simd::floats weights, bias;
};

} // namespace gr::cardiosep::kernels

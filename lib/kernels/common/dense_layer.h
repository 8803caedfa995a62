#pragma once

#include "simd.h"

#include <algorithm>
#include <functional>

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
        simd::multiply_add(product(in, in_stride, rows, out));
    }

    void apply_rectified(const float* in, size_t in_stride, size_t rows, float* out) const
    {
        simd::product job = product(in, in_stride, rows, out);
        job.rectifies = true;
        simd::multiply_add(job);
    }

    void add_product(const float* in, size_t in_stride, size_t rows, float* out) const
    {
        simd::product job = product(in, in_stride, rows, out);
        job.start = {out, stride};
        simd::multiply_add(job);
    }

    //! What apply() computes.
    simd::product product(const float* in, size_t in_stride, size_t rows, float* out) const
    {
        return {{in, in_stride},
                {weights.data(), stride},
                {bias.data(), 0},
                {out, stride},
                rows,
                inputs,
                stride};
    }

    /*!
     * The same, where the inputs are in `taps` parts, such as frames, each `spacing` after the one
     * before. What is negative becomes 0.
     */
    void convolve(const float* in,
                  size_t in_stride,
                  size_t taps,
                  size_t spacing,
                  size_t rows,
                  float* out) const
    {
        simd::product job = product(in, in_stride, rows, out);
        job.depth /= taps;
        for (size_t tap = 0; tap < taps; tap++) {
            job.rectifies = tap + 1 == taps;
            simd::multiply_add(job);
            job.a.values += spacing;
            job.b.values = job.b[job.depth];
            job.start = {out, stride};
        }
    }

    //! Over three rows that are `dilation` apart, with a skip connection from the middle one.
    void convolve_residual(const float* in, size_t dilation, size_t rows, float* out) const
    {
        convolve(in, stride, 3, dilation * stride, rows, out);
        std::transform(out, out + rows * stride, in + dilation * stride, out, std::plus());
    }

    size_t inputs = 0, stride = 0;
    simd::floats weights, bias;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include "dense_layer.h"

namespace gr::cardiosep::kernels {

//! A matrix that is zero but for a band, such as a filter bank. Its product skips the zeros.
class banded_matrix
{
public:
    banded_matrix() = default;
    explicit banded_matrix(dense_layer matrix) : d_bias(matrix.bias)
    {
        for (size_t column = 0; column < stride(); column += simd::lanes()) {
            const auto is_zero = [&](size_t row) {
                const float* const weights = &matrix.weight(row, column);
                return std::all_of(weights, weights + simd::lanes(), std::logical_not());
            };
            size_t first = 0, end = matrix.inputs;
            while (first < end && is_zero(first))
                first++;
            while (first < end && is_zero(end - 1))
                end--;
            add({column, simd::lanes(), first, end - first});
        }
        for (const auto& [column, width, first, depth] : d_parts)
            for (size_t row = first; row < first + depth; row++)
                std::copy_n(&matrix.weight(row, column), width, std::back_inserter(d_weights));
    }

    size_t stride() const { return d_bias.size(); }

    //! Like dense_layer's. The input must be finite.
    void apply(simd::rows_of<const float> in, size_t rows, simd::rows_of<float> out) const
    {
        const float* weights = d_weights.data();
        for (const auto& [column, width, first, depth] : d_parts) {
            simd::multiply_add({{in.values + first, in.stride},
                                {weights, width},
                                {&d_bias[column], 0},
                                {out.values + column, out.stride},
                                rows,
                                depth,
                                width});
            weights += depth * width;
        }
    }

private:
    struct part {
        size_t column, width, first_row, depth;
    };

    //! A wider product is quicker, unless it takes in many more zeros.
    void add(const part& next)
    {
        if (!d_parts.empty()) {
            part& last = d_parts.back();
            const size_t first = std::min(last.first_row, next.first_row);
            const size_t end = std::max(last.first_row + last.depth, next.first_row + next.depth);
            if (last.width < 2 * next.width &&
                end - first < 1.2 * std::min(last.depth, next.depth)) {
                last = {last.column, last.width + next.width, first, end - first};
                return;
            }
        }
        d_parts.push_back(next);
    }

    simd::floats d_weights, d_bias; // the weights of one part after another
    std::vector<part> d_parts;
};

} // namespace gr::cardiosep::kernels

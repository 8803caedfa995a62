#pragma once

#include "kernels/nmf/nmf.h"

#include <algorithm>
#include <cmath>

//! Plain twins of the tuned kernels, in double precision. lib/tests compares the two.
namespace gr::cardiosep::kernels::reference {

inline void multiply_add(const float* a,
                         size_t a_stride,
                         size_t rows,
                         size_t depth,
                         const float* b,
                         size_t columns,
                         float* c)
{
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++) {
            double sum = c[row * columns + column];
            for (size_t k = 0; k < depth; k++)
                sum += double(a[row * a_stride + k]) * b[k * columns + column];
            c[row * columns + column] = sum;
        }
}

inline void convolve(const simd::residual_layer& layer, const float* in, size_t frames, float* out)
{
    const size_t stride = layer.stride;
    for (size_t t = 0; t < frames; t++)
        for (size_t column = 0; column < stride; column++) {
            double sum = layer.bias[column];
            for (size_t tap = 0; tap < 3; tap++)
                for (size_t k = 0; k < layer.channels; k++)
                    sum += double(in[(t + tap * layer.dilation) * stride + k]) *
                           layer.weights[(tap * layer.channels + k) * stride + column];
            out[t * stride + column] =
                in[(t + layer.skipped) * stride + column] + std::max(sum, 0.0);
        }
}

inline void attend(const float* query, const simd::memory& past, float* out)
{
    std::vector<double> sums(past.value_size);
    double total = 0;
    for (size_t t = 0; t < past.count; t++) {
        double score = 0;
        for (size_t k = 0; k < past.key_size; k++)
            score += double(query[k]) * past.keys[k * past.key_stride + t];
        const double weight = std::exp(score / std::sqrt(past.key_size));
        total += weight;
        for (size_t v = 0; v < past.value_size; v++)
            sums[v] += weight * past.values[t * past.value_stride + v];
    }
    std::transform(sums.begin(), sums.end(), out, [=](double sum) { return sum / total; });
}

//! One iteration of nmf_solver.
inline void nmf_iteration(const spectrogram& data, factors& model, float sparsity)
{
    const size_t rank = model.rank, bins = data.bins, frames = data.frames;
    const auto basis = [&](size_t k, size_t f) -> float& { return model.bases[k * bins + f]; };
    const auto gain = [&](size_t k, size_t t) -> float& { return model.activations[t * rank + k]; };
    std::vector<double> ratio(frames * bins);
    const auto divide = [&] {
        for (size_t t = 0; t < frames; t++)
            for (size_t f = 0; f < bins; f++) {
                double sum = simd::model_floor;
                for (size_t k = 0; k < rank; k++)
                    sum += double(basis(k, f)) * gain(k, t);
                ratio[t * bins + f] = data.values[t * bins + f] / sum;
            }
    };

    divide();
    for (size_t k = 0; k < rank; k++)
        for (size_t f = 0; f < bins; f++) {
            double above = 0, below = simd::model_floor;
            for (size_t t = 0; t < frames; t++) {
                above += ratio[t * bins + f] * gain(k, t);
                below += gain(k, t);
            }
            basis(k, f) *= above / below;
        }
    divide();
    for (size_t k = 0; k < rank; k++)
        for (size_t t = 0; t < frames; t++) {
            double above = 0, below = simd::model_floor + sparsity;
            for (size_t f = 0; f < bins; f++) {
                above += ratio[t * bins + f] * basis(k, f);
                below += basis(k, f);
            }
            gain(k, t) *= above / below;
        }
}

} // namespace gr::cardiosep::kernels::reference

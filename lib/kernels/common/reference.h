#pragma once

#include "kernels/nmf/nmf.h"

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

#pragma once

#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

//! The sum of earlier[t - lag] later[t].
inline float
lagged_product(const std::vector<float>& earlier, const std::vector<float>& later, size_t lag)
{
    const float *const first = earlier.data(), *const second = later.data();
    const size_t count = later.size();
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t t = lag; t < count; t++)
        sum += first[t - lag] * second[t];
    return sum;
}

} // namespace gr::cardiosep::kernels

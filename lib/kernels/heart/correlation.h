#pragma once

#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

inline float dot(const float* a, const float* b, long count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (long n = 0; n < count; n++)
        sum += a[n] * b[n];
    return sum;
}

//! The cross-correlation at one lag, unscaled: the sum of earlier[t - lag] later[t].
inline float
correlation_at(const std::vector<float>& earlier, const std::vector<float>& later, size_t lag)
{
    return lag < later.size() ? dot(earlier.data(), later.data() + lag, later.size() - lag) : 0;
}

} // namespace gr::cardiosep::kernels

#pragma once

#include <cstddef>

namespace gr::cardiosep::kernels {

//! The sum of `term(n)`, in many parts at once: with one, each addition would wait for the last.
template <typename Sum, typename Term>
Sum sum_over(size_t count, Term term)
{
    constexpr size_t ways = 64 / sizeof(Sum);
    Sum even[ways] = {}, odd[ways] = {}, sum = 0;
    size_t first = 0;
    for (; first + 2 * ways <= count; first += 2 * ways) {
#pragma omp simd
        for (size_t n = 0; n < ways; n++) {
            even[n] += term(first + n);
            odd[n] += term(first + ways + n);
        }
    }
    if (first + ways <= count) {
#pragma omp simd
        for (size_t n = 0; n < ways; n++)
            even[n] += term(first + n);
    }
#pragma omp simd reduction(+ : sum)
    for (size_t n = 0; n < ways; n++)
        sum += even[n] + odd[n];
    for (size_t n = count / ways * ways; n < count; n++)
        sum += term(n);
    return sum;
}

template <typename Value>
double sum_of(const Value* values, size_t count)
{
    return sum_over<double>(count, [=](size_t n) { return values[n]; });
}

inline float dot(const float* a, const float* b, size_t count)
{
    return sum_over<float>(count, [=](size_t n) { return a[n] * b[n]; });
}

} // namespace gr::cardiosep::kernels

#pragma once

#include "kernels/common/vectorised.h"

#include <algorithm>
#include <array>
#include <cstddef>

namespace gr::cardiosep::kernels {

//! The autocorrelation of the recent past of some series, summed over them.
template <size_t Series, size_t Lags>
class fading_autocorrelation
{
public:
    //! `memory` is in values.
    explicit fading_autocorrelation(float memory) : d_fading(1 - 1 / memory) {}

    void push(const std::array<float, Series>& values)
    {
        d_newest = (d_newest + Lags - 1) % Lags;
        vectorised([&] {
            for (float& sum : d_sums)
                sum *= d_fading;
            for (size_t series = 0; series < Series; series++) {
                float* const past = &d_history[series][d_newest];
                const float now = past[0] = past[Lags] = values[series];
#pragma omp simd
                for (size_t lag = 0; lag < Lags; lag++)
                    d_sums[lag] += now * past[lag];
            }
        });
    }

    //! From -1 to 1, as are the rest. The lag must be under `Lags` - 1.
    float at(double lag) const
    {
        const size_t whole = lag;
        return share(d_sums[whole] + (lag - whole) * (d_sums[whole + 1] - d_sums[whole]));
    }

    float highest(double from, double to) const
    {
        return share(*std::max_element(&d_sums[size_t(from + 0.5)], &d_sums[size_t(to + 1.5)]));
    }

private:
    float share(float sum) const { return sum / (d_sums[0] + 1e-6f); }

    float d_fading;
    // Each holds the newest first, twice over, so that any start gives a whole history.
    std::array<std::array<float, 2 * Lags>, Series> d_history{};
    std::array<float, Lags> d_sums{};
    size_t d_newest = 0;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include "kernels/common/sums.h"
#include "kernels/common/vectorised.h"

#include <vector>

namespace gr::cardiosep::kernels {

//! The cross-correlation at one lag, unscaled: the sum of earlier[t - lag] later[t].
inline float
correlation_at(const std::vector<float>& earlier, const std::vector<float>& later, size_t lag)
{
    if (lag >= later.size())
        return 0;
    return vectorised([&] { return dot(earlier.data(), later.data() + lag, later.size() - lag); });
}

} // namespace gr::cardiosep::kernels

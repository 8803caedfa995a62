#pragma once

#include "breath_features.h"
#include "fading_autocorrelation.h"

namespace gr::cardiosep::kernels {

/*!
 * Finds a rate that counts breathing in and breathing out as two breaths. The two may be equally
 * long and loud, but they seldom have the same timbre, so the sound repeats better after both.
 */
class phase_alternation
{
public:
    phase_alternation();

    void push(const breath_step& step);
    bool is_double(double breaths_per_min) const;

private:
    static constexpr size_t slopes = breath_bands - 2, lags = 120;

    fading_autocorrelation<slopes, lags> d_timbre;
    std::array<float, slopes> d_mean{}, d_smooth{}, d_variance{};
    float d_steps = 0;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include <cardiosep/finding.h>
#include <cardiosep/reasons.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gr::cardiosep::kernels {

//! Measures the zeros that a stream starts with. A miswired microphone gives nothing else.
class leading_zeros
{
public:
    explicit leading_zeros(double sample_rate) : d_sample_rate(sample_rate) {}

    void push(const float* samples, size_t count)
    {
        if (d_have_ended)
            return;
        const size_t zeros =
            std::find_if(samples, samples + count, [](float x) { return x != 0; }) - samples;
        d_count += zeros;
        d_have_ended = zeros < count;
    }

    uint64_t count() const { return d_count; }
    //! Fewer than this many are chance.
    uint64_t least() const { return d_sample_rate / 10; }

    //! When they end: 0 if there are too few, and infinity while they go on.
    double until_s() const
    {
        if (d_count < least())
            return 0;
        return d_have_ended ? d_count / d_sample_rate : INFINITY;
    }

private:
    double d_sample_rate;
    uint64_t d_count = 0;
    bool d_have_ended = false;
};

//! Gives the zeros as the reason for a value that is withheld while they last.
inline void blame_zeros(finding& found, double until_s)
{
    if (found.reason && found.reason != std::string_view(reasons::signal_lost) &&
        found.time_s > 0 && found.time_s <= until_s)
        found.reason = reasons::only_zeros;
}

} // namespace gr::cardiosep::kernels

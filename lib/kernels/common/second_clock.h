#pragma once

#include <algorithm>
#include <cstdint>

namespace gr::cardiosep::kernels {

//! Counts off the whole seconds of a stream of frames, so that all readings fall at the same times.
class second_clock
{
public:
    second_clock(double sample_rate, uint64_t hop) : d_sample_rate(sample_rate), d_hop(hop) {}

    //! The samples behind all the frames, once that is known. The last frame lies beyond them.
    void set_length(uint64_t samples) { d_length = samples; }

    double elapsed_s(uint64_t frames) const
    {
        return std::min((std::max<uint64_t>(frames, 1) - 1) * d_hop, d_length) / d_sample_rate;
    }

    //! The next second if these frames reach it, and else 0.
    uint64_t due(uint64_t frames) { return elapsed_s(frames) >= d_seconds + 1 ? ++d_seconds : 0; }

private:
    double d_sample_rate;
    uint64_t d_hop, d_length = UINT64_MAX, d_seconds = 0;
};

} // namespace gr::cardiosep::kernels

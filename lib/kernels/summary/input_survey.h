#pragma once

#include "kernels/common/checks.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::cardiosep::kernels {

//! Finds what is wrong with a stream as a whole, at any scale: zeros, clipping and NaN.
class input_survey
{
public:
    void add(float sample)
    {
        d_count++;
        if (!is_audio(sample)) {
            d_invalid++;
        } else if (sample == d_previous) {
            if (sample == d_top.level || sample == d_bottom.level)
                count_flat_peak(sample);
        } else {
            d_least_step = std::min(d_least_step, std::abs(sample - d_previous));
            d_top.level = std::max(d_top.level, sample);
            d_bottom.level = std::min(d_bottom.level, sample);
        }
        d_previous = sample;
    }

    //! Sentences for people.
    std::vector<std::string> warnings() const;

private:
    //! The highest or the lowest sample so far, and how many samples have repeated one there.
    struct extreme {
        float level, counted_at = 0;
        uint64_t flat = 0;
    };

    float range() const { return d_top.level - d_bottom.level; }
    uint64_t flat_peaks(const extreme& side) const;
    void count_flat_peak(float sample);

    uint64_t d_count = 0, d_invalid = 0;
    float d_previous = NAN, d_least_step = INFINITY;
    extreme d_top{-INFINITY}, d_bottom{INFINITY};
};

} // namespace gr::cardiosep::kernels

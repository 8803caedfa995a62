#pragma once

#include "kernels/common/rate_reading.h"

#include <vector>

namespace gr::cardiosep::kernels {

//! The breathing rate of a whole stream from that of each second, in constant memory.
class mean_breathing
{
public:
    mean_breathing() { d_minute.reserve(61); }

    void add(double time_s, const rate_reading& reading);
    //! With no reason of its own if too few seconds had a rate: the rate is 0 then.
    rate_reading result();

private:
    struct weighted {
        double bpm = 0, confidence = 0, weight = 0;
    };
    weighted with_this_minute();

    std::vector<weighted> d_minute;
    weighted d_earlier; // sums
    double d_all_weight = 0, d_minute_end_s = 60;
};

} // namespace gr::cardiosep::kernels

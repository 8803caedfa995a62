#pragma once

#include "breath_features.h"
#include "kernels/common/fifo.h"
#include "kernels/common/rate_reading.h"

namespace gr::cardiosep::kernels {

//! The breathing rate of Fattahi et al.: the peaks of the power envelope from 300 to 450 Hz.
class envelope_breaths
{
public:
    void push(const breath_step& step);
    //! The confidence is the share of the intervals that lie near their median.
    rate_reading read();

private:
    void find_peaks();

    fifo<float> d_power;
    std::vector<float> d_envelope, d_intervals;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include "kernels/common/rate_reading.h"

#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

//! A second opinion on a tracked rate, from how the heart sound's loudness repeats.
class envelope_witness
{
public:
    struct claim {
        rate_reading reading;
        double period, systole; //!< in frames
        bool has_sounds;        //!< the guide took them for a heart's. A clock repeats as well
    };

    //! The reading: surer if the envelope bears it out, and withheld if that has another period.
    rate_reading judge(const claim& tracked, const float* energy, size_t frames);

private:
    void correlate(const float* energy, size_t frames);
    float highest(double from, double to) const;
    float near(double lag) const { return highest(0.94 * lag, 1.06 * lag + 1); }

    std::vector<float> d_envelope, d_likeness;
};

} // namespace gr::cardiosep::kernels

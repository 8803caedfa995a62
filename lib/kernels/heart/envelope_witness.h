#pragma once

#include "kernels/common/rate_reading.h"

#include <cstddef>
#include <vector>

namespace gr::cardiosep::kernels {

//! A second opinion on a tracked rate, from how the heart sound's loudness repeats.
class envelope_witness
{
public:
    //! Takes the heart sound's energy in each frame.
    void listen(const float* energy, size_t frames);

    // Periods are in frames.

    //! Why a steady rate is doubtful, or null.
    const char* objection(double period, double systole) const;
    //! Whether the loudness plainly repeats sooner, as when the beats of some pauses were missed.
    bool has_shorter_period(double period) const;
    //! The loudness's own rate near that period. It has no confidence unless it is plain.
    rate_reading reading_near(double period) const;
    //! Likewise at the shortest period that is plain beyond doubt.
    rate_reading own_reading() const;

private:
    float highest(double from, double to) const;
    float near(double lag) const { return highest(0.94 * lag, 1.06 * lag + 1); }

    std::vector<float> d_envelope, d_autocorrelation;
    size_t d_first_lag = 0; // at which a period may lie
    float d_best = 0;
};

} // namespace gr::cardiosep::kernels

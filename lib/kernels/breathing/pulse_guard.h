#pragma once

#include "breath_features.h"
#include "fading_autocorrelation.h"

namespace gr::cardiosep::kernels {

/*!
 * Says whether a breathing rate is only the pulse, or half of it. Where there is little breath to
 * hear, what a separator leaves of the heart is the one rhythm in the lung sound.
 */
class pulse_guard
{
public:
    pulse_guard();

    void push(const breath_step& step);
    bool is_the_pulse(double breaths_per_min) const;

private:
    bool lungs_are_faint() const;
    bool is_a_beat(double period_s) const;

    // The lags reach the longest pattern of beats, and two beats at the slowest pulse.
    fading_autocorrelation<1, 144> d_bursts;
    fading_autocorrelation<breath_bands, 46> d_levels;
    std::array<float, 5> d_recent{}; // bursts
    std::array<float, breath_bands> d_mean_level{};
    float d_mean_burst = 0, d_lung_size = 0, d_pulse_size = 0, d_steps = 0;
};

} // namespace gr::cardiosep::kernels

#include "breath_steps.h"

#include <cmath>
#include <utility>

namespace gr::cardiosep::kernels {

const breath_step* breath_steps::push(const float* lung, const float* pulse)
{
    const double pulse_energy = energy_about_mean(pulse, hop);
    d_bursts.push(d_burst_meter.push(pulse_energy));
    d_pulse_energy += pulse_energy;
    d_lung_energy += energy_about_mean(lung, hop);
    d_frames.clear();
    d_stft.push(lung, hop, d_frames);
    if (d_frames.empty())
        return nullptr;
    const bool is_lost = lost.covers(std::exchange(d_frame_centre, d_frame_centre + hop));
    if (!d_features.push(d_frames.data(), is_lost))
        return nullptr;
    d_step = d_features.step();
    std::copy_n(d_bursts.data(), d_step.burst.size(), d_step.burst.begin());
    d_bursts.pop(d_step.burst.size());
    d_step.lung_size = std::sqrt(std::exchange(d_lung_energy, 0));
    d_step.pulse_size = std::sqrt(std::exchange(d_pulse_energy, 0));
    return &d_step;
}

void breath_steps::restart(uint64_t position)
{
    breath_steps fresh;
    fresh.lost = std::move(lost);
    fresh.d_frame_centre = position;
    *this = std::move(fresh);
}

} // namespace gr::cardiosep::kernels

#include "breath_steps.h"

namespace gr::cardiosep::kernels {

const breath_step* breath_steps::push(const float* lung, const float* pulse)
{
    d_bursts.push(d_burst_meter.push(pulse, hop));
    d_frames.clear();
    d_stft.push(lung, hop, d_frames);
    if (d_frames.empty() || !d_features.push(d_frames.data(), lost.covers(d_frame_count++ * hop)))
        return nullptr;
    d_step = d_features.step();
    std::copy_n(d_bursts.data(), d_step.burst.size(), d_step.burst.begin());
    d_bursts.pop(d_step.burst.size());
    return &d_step;
}

} // namespace gr::cardiosep::kernels

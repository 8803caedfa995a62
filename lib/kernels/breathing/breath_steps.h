#pragma once

#include "breath_features.h"
#include "burst_meter.h"
#include "kernels/common/spans.h"
#include "kernels/spectra/stft.h"

namespace gr::cardiosep::kernels {

//! Cuts lung sound at 8 kHz, and the sound that has the pulse in it, into breath_steps.
class breath_steps
{
public:
    static constexpr size_t hop = breath_features::hop;

    //! Takes `hop` samples of each. Returns a step if they complete one.
    const breath_step* push(const float* lung, const float* pulse);
    //! Forgets the sound so far. The next samples are at this place in the stream.
    void restart(uint64_t position);

    span_list lost; //!< in samples

private:
    burst_meter d_burst_meter;
    fifo<float> d_bursts;
    stft_analyzer d_stft{breath_features::fft_size, hop};
    fifo<bin> d_frames;
    breath_features d_features;
    breath_step d_step;
    double d_lung_energy = 0, d_pulse_energy = 0; // since the last step
    uint64_t d_frame_centre = 0;
};

} // namespace gr::cardiosep::kernels

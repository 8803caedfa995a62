#pragma once

#include "kernels/common/rate_reading.h"
#include "kernels/spectra/real_fft.h"

namespace gr::cardiosep::kernels {

//! The heart rate of Muñoz-Montoro et al.: the tallest autocorrelation peak of the energy envelope.
class envelope_rate
{
public:
    //! Energy under `threshold` times the window's peak is set to zero.
    envelope_rate(double frame_rate, size_t most_frames, rate_range range, float threshold);

    //! The confidence is the peak's height over that at lag 0.
    rate_reading operator()(const float* energy, size_t frames);

private:
    size_t d_upsampling;
    double d_rate;
    rate_range d_range;
    float d_threshold;
    real_fft d_fft;
};

} // namespace gr::cardiosep::kernels

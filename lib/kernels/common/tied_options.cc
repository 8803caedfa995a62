// The bounds that one option puts on another.

#include "checks.h"
#include "kernels/spectra/stft.h"

#include <cardiosep/reading_options.h>
#include <cardiosep/splitter_options.h>

namespace gr::cardiosep {

void splitter_options::check() const
{
    kernels::frame_grid(fft_size.value(), hop.value());
    kernels::in_range("step_s", step_s.value(), declared::step_s.low, window_s);
    kernels::in_range("cutoff_hz", cutoff_hz.value(), declared::cutoff_hz.low, sample_rate / 2);
}

void heart_rate_options::check() const
{
    kernels::frame_grid(fft_size.value(), hop.value());
    kernels::in_range("max_bpm, being 10 or more over min_bpm,",
                      max_bpm.value(),
                      min_bpm + 10,
                      declared::max_bpm.high);
}

} // namespace gr::cardiosep

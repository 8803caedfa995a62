#include "real_fft.h"

#include <fftw3.h>
#include <mutex>

namespace gr::cardiosep::kernels {

real_fft::real_fft(size_t size)
    : d_size(size), d_samples(fftwf_alloc_real(size)),
      d_bins(reinterpret_cast<std::complex<float>*>(fftwf_alloc_complex(size / 2 + 1)))
{
    // FFTW's own lock, because gr-fft may be planning in another thread.
    static std::once_flag locked;
    std::call_once(locked, fftwf_make_planner_thread_safe);
    // Estimated plans cost no start-up time, and are the same on every run.
    auto* spectrum = reinterpret_cast<fftwf_complex*>(bins());
    d_forward.reset(fftwf_plan_dft_r2c_1d(size, samples(), spectrum, FFTW_ESTIMATE));
    d_inverse.reset(fftwf_plan_dft_c2r_1d(size, spectrum, samples(), FFTW_ESTIMATE));
}

void real_fft::forward()
{
    fftwf_execute(d_forward.get());
}
void real_fft::inverse()
{
    fftwf_execute(d_inverse.get());
}
void real_fft::release::operator()(void* memory) const
{
    fftwf_free(memory);
}
void real_fft::release::operator()(fftwf_plan_s* plan) const
{
    fftwf_destroy_plan(plan);
}

} // namespace gr::cardiosep::kernels

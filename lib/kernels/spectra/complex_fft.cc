#include "complex_fft.h"

#include <fftw3.h>
#include <mutex>

namespace gr::cardiosep::kernels {

struct complex_fft::plans {
    std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan)> forward, inverse;
};

complex_fft::complex_fft(size_t size, std::complex<float>* time, std::complex<float>* frequency)
{
    // FFTW's own lock, because gr-fft may be planning in another thread.
    static std::once_flag locked;
    std::call_once(locked, fftwf_make_planner_thread_safe);
    // Estimated plans cost no start-up time, and are the same on every run.
    const auto plan = [=](std::complex<float>* from, std::complex<float>* to, int sign) {
        return fftwf_plan_dft_1d(size,
                                 reinterpret_cast<fftwf_complex*>(from),
                                 reinterpret_cast<fftwf_complex*>(to),
                                 sign,
                                 FFTW_ESTIMATE);
    };
    d_plans =
        std::make_shared<plans>(plans{{plan(time, frequency, FFTW_FORWARD), fftwf_destroy_plan},
                                      {plan(frequency, time, FFTW_BACKWARD), fftwf_destroy_plan}});
}

void complex_fft::forward()
{
    fftwf_execute(d_plans->forward.get());
}

void complex_fft::inverse()
{
    fftwf_execute(d_plans->inverse.get());
}

} // namespace gr::cardiosep::kernels

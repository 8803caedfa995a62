#include "kernels/spectra/complex_fft.h"

#include "kernels/common/simd.h"
#include "vector_fft.h"

#include <stdexcept>

namespace gr::cardiosep::kernels {

struct complex_fft::plans {
    std::shared_ptr<void> plan;
    float *time, *frequency;
    simd::floats scratch;
};

complex_fft::complex_fft(size_t size, std::complex<float>* time, std::complex<float>* frequency)
{
    if (size < 16 || (size & (size - 1)))
        throw std::invalid_argument("this build's FFT needs a power of two, from 16 up");
    d_plans.reset(new plans{{vector_fft_plan(size), vector_fft_free},
                            reinterpret_cast<float*>(time),
                            reinterpret_cast<float*>(frequency),
                            simd::floats(2 * size)});
}

void complex_fft::forward()
{
    auto& [plan, time, frequency, scratch] = *d_plans;
    vector_fft_run(plan.get(), time, frequency, scratch.data(), false);
}

void complex_fft::inverse()
{
    auto& [plan, time, frequency, scratch] = *d_plans;
    vector_fft_run(plan.get(), frequency, time, scratch.data(), true);
}

} // namespace gr::cardiosep::kernels

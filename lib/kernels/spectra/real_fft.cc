#include "real_fft.h"

#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

real_fft::real_fft(size_t size)
    : d_samples(size), d_bins(size + 2), d_sines(size / 2), d_cosines(size / 2),
      d_halves(size / 2, reinterpret_cast<std::complex<float>*>(samples()), bins())
{
    for (size_t k = 0; k < size / 2; k++) {
        d_sines[k] = std::sin(2 * M_PI * k / size);
        d_cosines[k] = std::cos(2 * M_PI * k / size);
    }
}

void real_fft::forward()
{
    d_halves.forward();
    const std::complex<float> first = bins()[size() / 2] = bins()[0];
    untangle(0.5f, 1);
    bins()[size() / 2] = first.real() - first.imag();
}

void real_fft::inverse()
{
    untangle(1, -1);
    d_halves.inverse();
}

//! From the spectrum of the pairs to that of the samples, or back. Each bin needs its mirror image.
void real_fft::untangle(float scale, float direction)
{
    thread_local simd::floats scratch;
    const size_t half = size() / 2;
    float *const real = simd::at_least(scratch, 2 * half + 16), *const imaginary = real + half + 16;
    float* const parts = d_bins.data();
    const float *const sines = d_sines.data(), *const cosines = d_cosines.data();
    vectorised([=] {
#pragma omp simd
        for (size_t k = 0; k < half; k++) {
            real[k] = parts[2 * k + 2];
            imaginary[k] = parts[2 * k + 3];
        }
#pragma omp simd
        for (size_t k = 0; k < half; k++) {
            const float x = parts[2 * k], y = parts[2 * k + 1];
            const float mirrored_x = real[half - 1 - k], mirrored_y = imaginary[half - 1 - k];
            const float odd_x = x - mirrored_x, odd_y = y + mirrored_y,
                        cosine = direction * cosines[k];
            parts[2 * k] = scale * (x + mirrored_x + (cosine * odd_y - sines[k] * odd_x));
            parts[2 * k + 1] = scale * (y - mirrored_y - (cosine * odd_x + sines[k] * odd_y));
        }
    });
}

} // namespace gr::cardiosep::kernels

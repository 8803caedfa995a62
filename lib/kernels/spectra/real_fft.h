#pragma once

#include "complex_fft.h"
#include "kernels/common/simd.h"

namespace gr::cardiosep::kernels {

/*!
 * A real FFT and its inverse, each on the object's own buffers. Neither is scaled.
 *
 * It takes the samples in pairs through a complex FFT of half the size, which FFTW's estimated
 * plans do three times as fast as its own real one.
 */
class real_fft
{
public:
    explicit real_fft(size_t size);
    real_fft(real_fft&&) = default; // a copy's plans would work on the first one's buffers
    real_fft& operator=(real_fft&&) = default;

    size_t size() const { return d_samples.size(); }
    float* samples() { return d_samples.data(); }
    //! size() / 2 + 1 bins
    std::complex<float>* bins() { return reinterpret_cast<std::complex<float>*>(d_bins.data()); }

    void forward();
    //! The first and the last bin must be real. Overwrites bins() too.
    void inverse();

private:
    void untangle(float scale, float direction);

    simd::floats d_samples, d_bins, d_sines, d_cosines;
    complex_fft d_halves;
};

} // namespace gr::cardiosep::kernels

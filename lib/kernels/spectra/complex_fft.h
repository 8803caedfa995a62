#pragma once

#include <complex>
#include <cstddef>
#include <memory>

namespace gr::cardiosep::kernels {

//! An unscaled FFT between two buffers, which are aligned to 64 bytes and outlive it.
class complex_fft
{
public:
    complex_fft(size_t size, std::complex<float>* time, std::complex<float>* frequency);

    void forward();
    void inverse();

private:
    struct plans; // FFTW's, or in lib/portable PFFFT's
    std::shared_ptr<plans> d_plans;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include <complex>
#include <cstddef>
#include <memory>

struct fftwf_plan_s;

namespace gr::cardiosep::kernels {

//! A real FFT and its inverse, each on the object's own buffers. Neither is scaled.
class real_fft
{
public:
    explicit real_fft(size_t size);

    size_t size() const { return d_size; }
    float* samples() { return d_samples.get(); }
    //! size() / 2 + 1 bins
    std::complex<float>* bins() { return d_bins.get(); }

    void forward();
    //! Overwrites bins() too.
    void inverse();

private:
    struct release {
        void operator()(void* memory) const;
        void operator()(fftwf_plan_s* plan) const;
    };

    size_t d_size;
    std::unique_ptr<float, release> d_samples;
    std::unique_ptr<std::complex<float>, release> d_bins;
    std::unique_ptr<fftwf_plan_s, release> d_forward, d_inverse;
};

} // namespace gr::cardiosep::kernels

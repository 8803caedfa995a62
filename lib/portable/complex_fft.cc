#include "kernels/spectra/complex_fft.h"

#include <unsupported/Eigen/FFT>

namespace gr::cardiosep::kernels {

struct complex_fft::plans {
    Eigen::FFT<float> transform;
    size_t size;
    std::complex<float>*time, *frequency;
};

complex_fft::complex_fft(size_t size, std::complex<float>* time, std::complex<float>* frequency)
    : d_plans(new plans{{}, size, time, frequency})
{
    d_plans->transform.SetFlag(Eigen::FFT<float>::Unscaled);
}

void complex_fft::forward()
{
    d_plans->transform.fwd(d_plans->frequency, d_plans->time, d_plans->size);
}

void complex_fft::inverse()
{
    d_plans->transform.inv(d_plans->time, d_plans->frequency, d_plans->size);
}

} // namespace gr::cardiosep::kernels

#pragma once

#include <cmath>

namespace gr::cardiosep::kernels {

//! A Butterworth filter of the second order.
class biquad
{
public:
    enum kind { low_pass, high_pass };

    //! `corner` is a share of the sample rate.
    biquad(kind passes, double corner)
    {
        const double k = std::tan(M_PI * corner), scale = 1 / (1 + M_SQRT2 * k + k * k);
        d_b0 = passes == low_pass ? k * k * scale : scale;
        d_b1 = passes == low_pass ? 2 * d_b0 : -2 * d_b0;
        d_a1 = 2 * (k * k - 1) * scale;
        d_a2 = (1 - M_SQRT2 * k + k * k) * scale;
    }

    double operator()(double in)
    {
        const double out = d_b0 * in + d_state[0];
        d_state[0] = d_b1 * in - d_a1 * out + d_state[1];
        d_state[1] = d_b0 * in - d_a2 * out;
        return out;
    }

private:
    double d_b0, d_b1, d_a1, d_a2, d_state[2] = {};
};

} // namespace gr::cardiosep::kernels

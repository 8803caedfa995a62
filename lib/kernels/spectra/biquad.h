#pragma once

#include <cmath>
#include <utility>

namespace gr::cardiosep::kernels {

//! A filter of the second order: a Butterworth filter, or a notch.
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

    //! Both are shares of the sample rate.
    static biquad notch(double centre, double width)
    {
        biquad made;
        made.d_b0 = 1 / (1 + std::tan(M_PI * width));
        made.d_a1 = made.d_b1 = -2 * made.d_b0 * std::cos(2 * M_PI * centre);
        made.d_a2 = 2 * made.d_b0 - 1;
        return made;
    }

    double operator()(double in)
    {
        // In this order, each output waits for only one step of the one before.
        const double known = d_b0 * (in + d_in[1]) + d_b1 * d_in[0] - d_a2 * d_out[1];
        d_in[1] = std::exchange(d_in[0], in);
        d_out[1] = std::exchange(d_out[0], known - d_a1 * d_out[0]);
        return d_out[0];
    }

private:
    biquad() = default;

    double d_b0, d_b1, d_a1, d_a2, d_in[2] = {}, d_out[2] = {};
};

} // namespace gr::cardiosep::kernels

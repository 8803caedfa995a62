#pragma once

#include <array>
#include <complex>
#include <cstddef>

namespace gr::cardiosep::kernels {

/*!
 * Makes a chest sound fit to listen to: at a steady level, under a limit, and perhaps higher.
 *
 * The shift adds the same number of hertz to every frequency, so no sound moves in time. It looks
 * nowhere ahead, and the output never passes `ceiling`.
 */
class earpiece
{
public:
    static constexpr float ceiling = 0.7f;

    earpiece(double sample_rate, double shift_hz);

    void set_shift(double hertz);
    //! The samples must be finite. `out` may be `in`.
    void process(const float* in, size_t count, float* out);

private:
    //! Four all-pass sections in the square of the delay.
    struct all_pass {
        double operator()(double sample, const std::array<double, 4>& poles);
        std::array<std::array<double, 2>, 5> past{};
    };

    double without_rumble(double sample);
    double shifted(double sample);
    double levelled(double sample);

    double d_sample_rate, d_pole;
    std::array<double, 3> d_high_pass{};
    all_pass d_in_phase, d_quadrature;
    double d_delayed = 0;
    std::complex<double> d_turn, d_carrier = 1;
    double d_rise, d_fall, d_release, d_peak_fall;
    double d_peak = 0, d_level = 0, d_limit = 1, d_seconds = 0;
};

} // namespace gr::cardiosep::kernels

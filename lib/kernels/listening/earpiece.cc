#include "earpiece.h"

#include "kernels/common/denormals.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double lowest_hz = 15;
constexpr double usual_peak = 0.4;
constexpr double faintest = 1e-7; // of full scale: silence is not turned up for ever
// Two chains whose phases differ by a quarter turn, as published by Olli Niemitalo.
constexpr std::array<double, 4> in_phase_poles{
    0.6923878, 0.9360654322959, 0.9882295226860, 0.9987488452737};
constexpr std::array<double, 4> quadrature_poles{
    0.4021921162426, 0.8561710882420, 0.9722909545651, 0.9952884791278};

} // namespace

earpiece::earpiece(double sample_rate, double shift_hz)
    : d_sample_rate(sample_rate), d_pole(std::exp(-2 * M_PI * lowest_hz / sample_rate)),
      d_rise(std::exp(1 / (0.5 * sample_rate))), d_fall(std::exp(-1 / (2 * sample_rate))),
      d_release(1 / (0.08 * sample_rate)), d_peak_fall(std::exp(-1 / (0.3 * sample_rate)))
{
    set_shift(shift_hz);
}

void earpiece::set_shift(double hertz)
{
    d_turn = std::polar(1.0, 2 * M_PI * hertz / d_sample_rate);
}

double earpiece::all_pass::operator()(double sample, const std::array<double, 4>& poles)
{
    for (size_t k = 0; k < poles.size(); k++) {
        const double out = poles[k] * poles[k] * (sample + past[k + 1][1]) - past[k][1];
        past[k] = {sample, past[k][0]};
        sample = out;
    }
    past.back() = {sample, past.back()[0]};
    return sample;
}

double earpiece::without_rumble(double sample)
{
    auto& [input, first, second] = d_high_pass;
    if (d_seconds == 0)
        input = sample; // or an offset would start with a thump
    const double once = d_pole * (first + sample - input);
    second = d_pole * (second + once - first);
    first = once;
    input = sample;
    return second;
}

double earpiece::shifted(double sample)
{
    const double real = d_delayed, imaginary = d_quadrature(sample, quadrature_poles);
    d_delayed = d_in_phase(sample, in_phase_poles);
    if (d_turn == 1.0)
        return sample;
    d_carrier *= d_turn;
    return real * d_carrier.real() + imaginary * d_carrier.imag();
}

// The level moves at a bounded pace, so that a knock hardly turns down the beats after it.
double earpiece::levelled(double sample)
{
    d_seconds += 1 / d_sample_rate;
    d_peak = std::max(std::abs(sample), d_peak * d_peak_fall);
    if (d_seconds < 2 || d_level < faintest)
        d_level = std::max(d_level, d_peak);
    else if (d_peak > 0)
        d_level *= d_peak > d_level ? d_rise : d_peak < d_level / 4 ? d_fall : 1;
    const double loud = sample * usual_peak / std::max(d_level, faintest);
    d_limit += (1 - d_limit) * d_release;
    if (std::abs(loud) * d_limit > ceiling)
        d_limit = ceiling / std::abs(loud);
    return loud * d_limit;
}

void earpiece::process(const float* in, size_t count, float* out)
{
    const flush_denormals here;
    for (size_t n = 0; n < count; n++)
        out[n] = levelled(shifted(without_rumble(in[n])));
}

} // namespace gr::cardiosep::kernels

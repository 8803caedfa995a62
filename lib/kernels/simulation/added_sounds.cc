#include "added_sounds.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

namespace {

constexpr double wheeze_from = 0.48, wheeze_until = 0.78; // of the breath
constexpr double crackles_from = 0.15, crackles_until = 0.37;
constexpr double glide = 0.08; // the share by which the pitch falls
constexpr double crackle_gap_s = 0.04, crackle_hz = 380;

} // namespace

double added_sounds::wheeze(const patient_options& options, double phase)
{
    const double through = (phase - wheeze_from) / (wheeze_until - wheeze_from);
    if (options.wheeze == 0 || through <= 0 || through >= 1)
        return 0;
    const double turns = options.wheeze_hz * (1 + glide * (0.5 - through)) / options.sample_rate;
    d_wheeze_angle = std::fmod(d_wheeze_angle + 2 * M_PI * turns, 2 * M_PI);
    const double tone = (turns < 0.5) * std::sin(d_wheeze_angle) +
                        (turns < 0.25) * 0.15 * std::sin(2 * d_wheeze_angle);
    return 1.5 * options.wheeze * std::min(1.0, 4 * std::sin(M_PI * through)) * tone;
}

double added_sounds::crackles(const patient_options& options, double phase)
{
    const bool may_start = options.crackles > 0 && phase > crackles_from && phase < crackles_until;
    if (may_start && (d_until_crackle_s -= 1 / options.sample_rate) < 0) {
        d_until_crackle_s = crackle_gap_s * (0.3 + 1.4 * d_random.uniform());
        const double turns =
            std::min(crackle_hz * (0.75 + 0.5 * d_random.uniform()) / options.sample_rate, 0.4);
        d_turn = std::polar(std::exp(-1.2 * turns), 2 * M_PI * turns); // it dies in two cycles
        d_ringing = 12 * options.crackles * (0.5 + d_random.uniform());
    }
    d_ringing = std::norm(d_ringing) > 1e-12 ? d_ringing * d_turn : 0;
    return d_ringing.imag();
}

} // namespace gr::cardiosep::kernels

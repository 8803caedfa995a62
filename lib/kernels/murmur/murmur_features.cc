#include "murmur_features.h"

#include "kernels/common/vectorised.h"
#include "ranking.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t floor_rank = 8; // of the cells, from the quietest
constexpr size_t beside_a_sound = 4;

band_values mid_diastole_of(const cycle_levels& levels)
{
    band_values mean{};
    for (size_t cell = systole_cells + beside_a_sound; cell < cycle_cells - beside_a_sound; cell++)
        for (size_t band = 0; band < murmur_bands; band++)
            mean[band] += levels[cell][band] / (diastole_cells - 2 * beside_a_sound);
    return mean;
}

//! One feature's asinh, with the vector logarithm: std::asinh would take longer than the network.
template <typename Value>
void write_squashed(murmur_features& made, size_t feature, Value value_at)
{
    alignas(64) float sizes[cycle_cells][murmur_bands];
    for (size_t cell = 0; cell < cycle_cells; cell++)
        for (size_t band = 0; band < murmur_bands; band++) {
            const float value = value_at(cell, band);
            sizes[cell][band] = std::abs(value) + std::sqrt(value * value + 1);
        }
    simd::logarithm(sizes[0], cycle_cells * murmur_bands);
    for (size_t cell = 0; cell < cycle_cells; cell++)
        for (size_t band = 0; band < murmur_bands; band++)
            made.values[cell][band + 1][feature] =
                std::copysign(sizes[cell][band], value_at(cell, band));
}

//! The level of each band in the pauses.
band_values floor_of(const cycle_levels& levels)
{
    ranking<floor_rank> quietest;
    for (const band_values& cell : levels)
        quietest.insert(cell);
    return quietest[floor_rank - 1];
}

//! Its highest within two cells of S1 or of S2.
band_values sounds_of(const cycle_levels& levels)
{
    band_values peak = levels[0];
    for (const size_t centre : {systole_cells, cycle_cells})
        for (size_t cell = centre - 2; cell < centre + 2; cell++)
            for (size_t band = 0; band < murmur_bands; band++)
                peak[band] = std::max(peak[band], levels[cell % cycle_cells][band]);
    return peak;
}

} // namespace

murmur_features::murmur_features(const typical_cycle& typical)
{
    vectorised([&] { write(typical); });
}

void murmur_features::write(const typical_cycle& typical)
{
    const auto write_over =
        [&](size_t feature, const cycle_levels& levels, const band_values& base, float gain = 1) {
            write_squashed(*this, feature, [&](size_t cell, size_t band) {
                return gain * (levels[cell][band] - base[band]);
            });
        };
    const band_values floor = floor_of(typical.middle), peak = sounds_of(typical.middle);
    const float top = *std::max_element(peak.begin(), peak.end());
    write_over(0, typical.lower, floor);
    write_over(1, typical.middle, floor);
    write_over(2, typical.upper, floor);
    write_over(3, typical.contrast, floor_of(typical.contrast));
    write_over(6, typical.quiet_contrast, floor_of(typical.quiet_contrast));
    write_over(7, typical.contrast, mid_diastole_of(typical.contrast), 2);
    for (size_t cell = 0; cell < cycle_cells; cell++) {
        for (size_t band = 0; band < murmur_bands; band++) {
            const float level = typical.middle[cell][band];
            values[cell][band + 1][4] = std::max(level - peak[band], -9.0f) / 3 + 1;
            values[cell][band + 1][5] = std::max(level - top, -16.0f) / 4 + 2;
        }
        const double phase = phase_at(cell + 0.5);
        context[cell][0] = 2 * std::log(typical.systole_s / 0.25);
        context[cell][1] = std::log(typical.diastole_s / 0.4);
        context[cell][2] = 4 / std::sqrt(typical.beats) - 1.2;
        context[cell][3] = phase < 1 ? 1 : -1;
        context[cell][4] = 2 * std::abs(std::sin(M_PI * phase)) - 1;
    }
}

} // namespace gr::cardiosep::kernels

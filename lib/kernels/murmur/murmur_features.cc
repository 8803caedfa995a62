#include "murmur_features.h"

#include "kernels/common/vectorised.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t floor_rank = 8; // of the cells, from the quietest
constexpr size_t beside_a_sound = 4;

using plane = float[cycle_cells][murmur_bands + 2]; // of one feature

band_values mid_diastole_of(const cycle_levels& levels)
{
    band_values mean{};
    for (size_t cell = systole_cells + beside_a_sound; cell < cycle_cells - beside_a_sound; cell++)
        for (size_t band = 0; band < murmur_bands; band++)
            mean[band] += levels[cell][band] * (1.0f / (diastole_cells - 2 * beside_a_sound));
    return mean;
}

void write_squashed(const cycle_levels& levels, const band_values& base, float gain, plane& out)
{
    for (size_t cell = 0; cell < cycle_cells; cell++)
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++)
            out[cell][band + 1] = gain * (levels[cell][band] - base[band]);
    simd::inverse_sinh(out[0], sizeof out / sizeof(float));
}

//! The level of each band in the pauses.
band_values floor_of(const cycle_levels& levels)
{
    return sorted(levels)[floor_rank - 1];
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
    plane planes[murmur_model::features] = {};
    const band_values floor = floor_of(typical.middle), peak = sounds_of(typical.middle);
    const float top = *std::max_element(peak.begin(), peak.end());
    write_squashed(typical.lower, floor, 1, planes[0]);
    write_squashed(typical.middle, floor, 1, planes[1]);
    write_squashed(typical.upper, floor, 1, planes[2]);
    write_squashed(typical.contrast, floor_of(typical.contrast), 1, planes[3]);
    write_squashed(typical.quiet_contrast, floor_of(typical.quiet_contrast), 1, planes[6]);
    write_squashed(typical.contrast, mid_diastole_of(typical.contrast), 2, planes[7]);
    for (size_t cell = 0; cell < cycle_cells; cell++)
#pragma omp simd
        for (size_t band = 0; band < murmur_bands; band++) {
            const float level = typical.middle[cell][band];
            const float to_peak = level - peak[band], to_top = level - top;
            planes[4][cell][band + 1] = (to_peak > -9 ? to_peak : -9) / 3 + 1;
            planes[5][cell][band + 1] = (to_top > -16 ? to_top : -16) / 4 + 2;
        }
    constexpr size_t size = sizeof(plane) / sizeof(float), features = murmur_model::features;
    simd::transpose({planes[0][0], size}, {values[0][0], features}, features, size);

    const float systole = 2 * std::log(typical.systole_s / 0.25),
                diastole = std::log(typical.diastole_s / 0.4);
    for (size_t cell = 0; cell < cycle_cells; cell++) {
        const float phase = phase_at(cell + 0.5);
        context[cell][0] = systole;
        context[cell][1] = diastole;
        context[cell][2] = 4 / std::sqrt(typical.beats) - 1.2;
        context[cell][3] = phase < 1 ? 1 : -1;
        context[cell][4] = 2 * std::abs(std::sin(float(M_PI) * phase)) - 1;
    }
}

} // namespace gr::cardiosep::kernels

#include "breath_features.h"

#include "kernels/common/vectorised.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

// In bins of 15.625 Hz: 60 Hz to 2 kHz.
constexpr std::array<std::size_t, breath_bands + 1> band_edges = {
    4, 8, 12, 16, 20, 24, 28, 34, 40, 48, 56, 64, 74, 86, 100, 114, 128};
constexpr std::size_t first_middle_bin = 19, last_middle_bin = 29;
// Under these shares of the band below and of the whole frame, a band holds only their leakage.
constexpr float near_leakage = 0.02f;
constexpr float far_leakage = 1e-6f;
constexpr float silence = 1e-30f;
constexpr std::size_t fewest_usable_frames = 3;

} // namespace

bool breath_features::push(const std::complex<float>* spectrum, bool lost)
{
    const std::size_t slot = d_frames++ % median_frames;
    band_powers& power = d_power[slot];
    vectorised([&] {
        const float* const parts = reinterpret_cast<const float*>(spectrum);
        float by_bin[band_edges.back()];
        for (std::size_t bin = 0; bin < std::size(by_bin); ++bin)
            by_bin[bin] = parts[2 * bin] * parts[2 * bin] + parts[2 * bin + 1] * parts[2 * bin + 1];
#pragma GCC unroll 16
        for (std::size_t band = 0; band < breath_bands; ++band)
            power[band] =
                std::accumulate(by_bin + band_edges[band], by_bin + band_edges[band + 1], 0.0f);
    });
    const float total = std::accumulate(power.begin(), power.end(), 0.0f);
    float below = 0;
    for (float& value : power) {
        below = value + near_leakage * below;
        value = below + far_leakage * total + silence;
    }
    d_usable[slot] = !lost && total < std::numeric_limits<float>::max() / 16; // false for NaN

    const std::size_t position = (d_frames - 1) % breath_frames_per_step;
    if (position == 0) {
        d_step = breath_step{};
        d_frames_in_step = 0;
    }
    vectorised([&] { add_to_step(); });
    for (std::size_t bin = first_middle_bin; d_usable[slot] && bin <= last_middle_bin; ++bin)
        d_step.middle_power += std::norm(spectrum[bin]) / breath_frames_per_step;
    if (position + 1 < breath_frames_per_step)
        return false;
    // A mean, since one frame in four would alias a steady heart into a slow rhythm.
    d_step.lost = d_frames_in_step == 0;
    if (!d_step.lost)
        for (float& level : d_step.level)
            level /= static_cast<float>(d_frames_in_step);
    return true;
}

void breath_features::add_to_step()
{
    std::array<band_powers, median_frames> sorted;
    std::size_t usable = 0;
    for (std::size_t slot = 0; slot < median_frames; ++slot)
        if (d_usable[slot])
            sorted[usable++] = d_power[slot];
    if (usable < fewest_usable_frames)
        return;

    // Sorting by minimum and maximum has no branches, so all the bands are sorted at once.
    const std::size_t middle = (usable - 1) / 2;
    for (std::size_t i = 0; i <= middle; ++i)
        for (std::size_t j = i + 1; j < usable; ++j) {
#pragma omp simd
            for (std::size_t band = 0; band < breath_bands; ++band) {
                const float a = sorted[i][band], b = sorted[j][band];
                sorted[i][band] = a < b ? a : b;
                sorted[j][band] = b < a ? a : b;
            }
        }
    const band_powers& median = sorted[middle];
#pragma omp simd
    for (std::size_t band = 0; band < breath_bands; ++band)
        d_step.level[band] += std::sqrt(std::sqrt(median[band]));
    ++d_frames_in_step;
}

} // namespace gr::cardiosep::kernels

#include "guide_features.h"

#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t first_bin = 2; // a DC offset reaches bins 0 and 1
constexpr float power_floor = 1e-7f;

} // namespace

guide_features::guide_features(const std::vector<float>& centres, size_t memory_frames)
    : d_bands(centres.size()), d_memory(memory_frames), d_power(d_bands), d_totals(d_memory),
      d_log_sums(d_bands), d_logs(d_memory * d_bands)
{
    size_t band = 0;
    for (size_t k = 0; k < guide_bins; k++) {
        while (band + 2 < d_bands && centres[band + 1] <= k)
            band++;
        d_lower_band[k] = band;
        const float share = (k - centres[band]) / (centres[band + 1] - centres[band]);
        d_upper_share[k] = std::clamp(share, 0.0f, 1.0f);
    }
}

bool guide_features::compute(const bin* frame, float* features)
{
    std::fill(d_power.begin(), d_power.end(), 0);
    double total = 0;
    for (size_t k = first_bin; k < guide_bins; k++) {
        const double real = frame[k].real(), imaginary = frame[k].imag();
        const double power = real * real + imaginary * imaginary;
        d_power[d_lower_band[k]] += power * (1 - d_upper_share[k]);
        d_power[d_lower_band[k] + 1] += power * d_upper_share[k];
        total += power;
    }
    // A constant leaves only rounding noise beside its DC bin.
    const double offset = frame[0].real();
    const bool audible = std::isfinite(total) && total > 1e-13 * offset * offset;

    d_slot = (d_slot + 1) % d_memory;
    d_audible += int(audible) - int(d_totals[d_slot] > 0);
    d_totals[d_slot] = audible ? total : 0;
    // Summed afresh: a running sum would keep the rounding error of a loud past.
    double level = 0;
    const double* const totals = d_totals.data();
#pragma omp simd reduction(+ : level)
    for (size_t t = 0; t < d_memory; t++)
        level += totals[t];

    const double per_frame = 1.0 / std::max<size_t>(d_audible, 1);
    const double scale = audible ? 1 / (level * per_frame) : 0;
    const float log_level = audible ? -std::log(scale) : 0;
    float* const logs = &d_logs[d_slot * d_bands];
    for (size_t b = 0; b < d_bands; b++) {
        const float relative = std::log((audible ? float(d_power[b] * scale) : 0) + power_floor);
        const float absolute = audible ? relative + log_level : 0;
        d_log_sums[b] += double(absolute) - logs[b];
        logs[b] = absolute;
        features[b] = relative / 4 + 2;
        features[d_bands + b] = audible ? (absolute - d_log_sums[b] * per_frame) / 2 : 0;
    }
    return audible;
}

void guide_features::spread(const float* bands, float* bins) const
{
    for (size_t k = 0; k < guide_bins; k++) {
        const float* const pair = bands + d_lower_band[k];
        bins[k] = pair[0] + (pair[1] - pair[0]) * d_upper_share[k];
    }
}

} // namespace gr::cardiosep::kernels

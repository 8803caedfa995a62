#include "guide_features.h"

#include "cardiac_states.h"
#include "kernels/common/vectorised.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t pair_rows = 3; // a bin times its neighbour's conjugate, and their power

// Shared by all the streams that a thread serves.
thread_local simd::floats bin_power, bin_pairs, band_logs, band_pairs;

//! Writes one row of power and pair_rows of pairs, both against the recent level.
void products(const bin* frame, double level, float* power, float* pairs)
{
    const float scale = 1 / std::sqrt(level);
    const float* const parts = reinterpret_cast<const float*>(frame);
    alignas(64) float real[guide_bins + 1], imaginary[guide_bins + 1], own[guide_bins + 1];
#pragma omp simd
    for (size_t k = 0; k < guide_bins; k++) {
        real[k] = parts[2 * k] * scale;
        imaginary[k] = parts[2 * k + 1] * scale;
        power[k] = own[k] = real[k] * real[k] + imaginary[k] * imaginary[k];
    }
    real[guide_bins] = imaginary[guide_bins] = own[guide_bins] = 0;
#pragma omp simd
    for (size_t k = 0; k < guide_bins; k++) {
        pairs[k] = real[k] * real[k + 1] + imaginary[k] * imaginary[k + 1];
        pairs[guide_bins + k] = imaginary[k] * real[k + 1] - real[k] * imaginary[k + 1];
        pairs[2 * guide_bins + k] = own[k] + own[k + 1];
    }
    pairs[pair_rows * guide_bins - 1] = 0; // the last bin has no neighbour
    for (float* const row : {power, pairs, pairs + guide_bins, pairs + 2 * guide_bins})
        std::fill_n(row, first_heard_bin, 0.0f);
}

} // namespace

guide_features::guide_features(const guide_model& model)
    : d_model(&model), d_totals(model.memory_frames), d_log_sums(model.bands),
      d_logs(model.memory_frames * model.bands)
{
}

void guide_features::compute(const bin* frames, size_t count, float* features, fifo<char>& audible)
{
    const banded_matrix &gather = d_model->gather, &gather_pairs = d_model->gather_pairs;
    const size_t log_stride = gather.stride(), pair_stride = gather_pairs.stride();
    float* const power = simd::at_least(bin_power, count * guide_bins);
    float* const pairs = simd::at_least(bin_pairs, count * pair_rows * guide_bins);
    float* const logs = simd::at_least(band_logs, count * log_stride);
    float* const sums = simd::at_least(band_pairs, count * pair_rows * pair_stride);
    char* const is_audible = audible.grow(count);
    d_moments.resize(count);
    vectorised([&] {
        for (size_t t = 0; t < count; t++) {
            const bin* const frame = frames + t * guide_fft_size / 2;
            const moment& now = d_moments[t] = remember(frame);
            float *const own_power = power + t * guide_bins, *const own_pairs =
                                                                 pairs + t * pair_rows * guide_bins;
            if ((is_audible[t] = now.audible)) {
                products(frame, now.level, own_power, own_pairs);
            } else {
                std::fill_n(own_power, guide_bins, 0.0f);
                std::fill_n(own_pairs, pair_rows * guide_bins, 0.0f);
            }
        }
        gather.apply({power, guide_bins}, count, {logs, log_stride});
        simd::logarithm(logs, count * log_stride);
        gather_pairs.apply({pairs, guide_bins}, count * pair_rows, {sums, pair_stride});
        for (size_t t = 0; t < count; t++, features += d_model->stem.inputs) {
            write_levels(logs + t * log_stride, d_moments[t], features);
            write_timing(sums + t * pair_rows * pair_stride, features + 2 * d_model->bands);
        }
    });
}

guide_features::moment guide_features::remember(const bin* frame)
{
    const double total = audible_energy(frame, first_heard_bin, guide_bins, 1e-70);
    const bool audible = total > 0;

    const size_t memory = d_totals.size();
    d_slot = (d_slot + 1) % memory;
    d_audible += int(audible) - int(d_totals[d_slot] > 0);
    d_totals[d_slot] = total;
    // Summed afresh: a running sum would keep the rounding error of a loud past.
    const double level = sum_of(d_totals.data(), memory);
    const double per_frame = 1.0 / std::max<size_t>(d_audible, 1);
    return {audible, d_slot, per_frame, level * per_frame};
}

void guide_features::write_levels(const float* relative, const moment& now, float* features)
{
    const size_t bands = d_model->bands;
    const float heard = now.audible, log_level = now.audible ? std::log(now.level) : 0;
    const double per_frame = now.per_frame;
    float* const logs = &d_logs[now.slot * bands];
    double* const sums = d_log_sums.data();
#pragma omp simd
    for (size_t b = 0; b < bands; b++) {
        const float absolute = heard * (relative[b] + log_level);
        sums[b] += double(absolute) - logs[b];
        logs[b] = absolute;
        features[b] = relative[b] / 4 + 2;
        features[bands + b] = heard * float(absolute - sums[b] * per_frame) / 2;
    }
}

void guide_features::write_timing(const float* sums, float* features) const
{
    const size_t bands = d_model->timing_bands, stride = d_model->gather_pairs.stride();
#pragma omp simd
    for (size_t b = 0; b < bands; b++) {
        const float scale = 4 / (sums[2 * stride + b] + guide_power_floor);
        features[b] = sums[b] * scale + 1;
        features[bands + b] = sums[stride + b] * scale;
    }
}

} // namespace gr::cardiosep::kernels

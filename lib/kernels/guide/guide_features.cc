#include "guide_features.h"

#include "cardiac_states.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr float power_floor = 1e-7f;
constexpr size_t pair_rows = 3; // a bin times its neighbour's conjugate, and their power

// Shared by all the streams that a thread serves.
thread_local simd::floats bin_power, bin_pairs, band_logs, band_pairs;

//! Writes one row of power and pair_rows of pairs, both against the recent level.
void products(const bin* frame, double level, float* power, float* pairs)
{
    const float scale = 1 / std::sqrt(level);
    float real[guide_bins], imaginary[guide_bins];
    for (size_t k = first_heard_bin; k < guide_bins; k++) {
        real[k] = frame[k].real() * scale;
        imaginary[k] = frame[k].imag() * scale;
        power[k] = real[k] * real[k] + imaginary[k] * imaginary[k];
    }
    for (size_t k = first_heard_bin; k + 1 < guide_bins; k++) {
        pairs[k] = real[k] * real[k + 1] + imaginary[k] * imaginary[k + 1];
        pairs[guide_bins + k] = imaginary[k] * real[k + 1] - real[k] * imaginary[k + 1];
        pairs[2 * guide_bins + k] = power[k] + power[k + 1];
    }
}

} // namespace

guide_features::guide_features(const guide_model& model)
    : d_model(&model), d_totals(model.memory_frames), d_log_sums(model.bands),
      d_logs(model.memory_frames * model.bands)
{
}

void guide_features::compute(const bin* frames, size_t count, float* features, fifo<char>& audible)
{
    const dense_layer &gather = d_model->gather, &gather_pairs = d_model->gather_pairs;
    d_moments.resize(count);
    bin_power.assign(count * guide_bins, 0);
    bin_pairs.assign(count * pair_rows * guide_bins, 0);
    for (size_t t = 0; t < count; t++) {
        const bin* const frame = frames + t * guide_fft_size / 2;
        const moment& now = d_moments[t] = remember(frame);
        audible.push(now.audible);
        if (now.audible)
            products(frame,
                     now.level,
                     &bin_power[t * guide_bins],
                     &bin_pairs[t * pair_rows * guide_bins]);
    }
    band_logs.assign(count * gather.stride, power_floor);
    gather.add_product(bin_power.data(), guide_bins, count, band_logs.data());
    simd::logarithm(band_logs.data(), band_logs.size());
    band_pairs.assign(count * pair_rows * gather_pairs.stride, 0);
    gather_pairs.add_product(bin_pairs.data(), guide_bins, count * pair_rows, band_pairs.data());
    for (size_t t = 0; t < count; t++, features += d_model->stem.inputs) {
        write_levels(&band_logs[t * gather.stride], d_moments[t], features);
        write_timing(band_pairs.data() + t * pair_rows * gather_pairs.stride,
                     features + 2 * d_model->bands);
    }
}

guide_features::moment guide_features::remember(const bin* frame)
{
    const float* const parts = reinterpret_cast<const float*>(frame);
    double total = 0, level = 0;
#pragma omp simd reduction(+ : total)
    for (size_t i = 2 * first_heard_bin; i < 2 * guide_bins; i++)
        total += double(parts[i]) * parts[i];
    // A constant leaves only rounding noise beside its DC bin.
    const double offset = frame[0].real();
    const bool audible = std::isfinite(total) && total > 1e-13 * offset * offset + 1e-70;

    const size_t memory = d_totals.size();
    d_slot = (d_slot + 1) % memory;
    d_audible += int(audible) - int(d_totals[d_slot] > 0);
    d_totals[d_slot] = audible ? total : 0;
    // Summed afresh: a running sum would keep the rounding error of a loud past.
    const double* const totals = d_totals.data();
#pragma omp simd reduction(+ : level)
    for (size_t t = 0; t < memory; t++)
        level += totals[t];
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
    const size_t bands = d_model->timing_bands, stride = d_model->gather_pairs.stride;
    for (size_t b = 0; b < bands; b++) {
        const float scale = 4 / (sums[2 * stride + b] + power_floor);
        features[b] = sums[b] * scale + 1;
        features[bands + b] = sums[stride + b] * scale;
    }
}

} // namespace gr::cardiosep::kernels

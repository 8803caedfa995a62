#include "lung_features.h"

#include "kernels/common/vectorised.h"
#include "kernels/guide/cardiac_states.h"
#include "pulse_features.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t first_bin = 4, last_bin = 124; // 62 Hz to 1.9 kHz
constexpr uint64_t memory_frames = 188, whitening_frames = 4;
constexpr float power_floor = 1e-8f, phase_fading = 0.75f;
constexpr double greatest_leap = 9; // in the log of the total; the mean follows a greater one
constexpr float bin_hz = float(guide_sample_rate) / guide_fft_size;

// Up to 800 Hz a row is a bin. These are the bins in each of the rows above.
constexpr size_t wide_rows[] = {2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 6, 7, 7};
constexpr size_t narrow_rows = lung_frame::rows - std::size(wide_rows);

//! The place of the first of the greatest values, with no branch that would be mispredicted.
size_t greatest_of(const float* values, size_t first, size_t end)
{
    size_t best = first;
    float top = values[first];
#pragma GCC unroll 8
    for (size_t k = first + 1; k < end; k++) {
        best += (values[k] > top) * (k - best);
        top = values[k] > top ? values[k] : top;
    }
    return best;
}

} // namespace

//! One frame's spectrum, scaled to the recent level.
struct alignas(64) lung_features::spectrum {
    by_bin real, imaginary;
    by_bin level, contrast, peak; // logarithms of power
    by_bin steadiness;            // the square of the mean advance of the phase
    by_bin scores;                // as the frame's tone
    const float *heart_mask, *noise_mask;
    size_t place;   // in the step
    uint64_t count; // of the frames up to it that were not silent
    float share;    // of this frame in the means
    float log_total, leap, gain;
};

// Stage by stage, and not frame by frame: the processor then works on several frames at once.
size_t lung_features::compute(const masked_frames& given, lung_step& step, step_tones& tones)
{
    static constexpr by_bin no_mask{};
    spectrum spectra[step_frames];
    alignas(64) whitened_step whitened;
    size_t audible = 0;
    vectorised([&] {
        double totals[step_frames];
        for (size_t t = 0; t < step_frames; t++)
            totals[t] = audible_energy(given.frames + t * guide_bins, first_bin, guide_bins, 1e-60);
        for (size_t t = 0; t < step_frames; t++) {
            if (given.is_spoilt[t] || totals[t] == 0) {
                std::fill_n(whitened[t][0], guide_bins, 0.0f);
                std::fill_n(whitened[t][1], guide_bins, 0.0f);
                continue;
            }
            spectrum& now = spectra[audible++];
            now.place = t;
            now.heart_mask = given.heart_masks + t * guide_bins;
            now.noise_mask = given.noise_masks ? given.noise_masks + t * guide_bins : &no_mask[0];
            follow_level(totals[t], now);
        }
        const auto each = [&](auto stage) { std::for_each_n(spectra, audible, stage); };
        each([&](spectrum& now) { scale(given.frames + now.place * guide_bins, now); });
        each([&](spectrum& now) { simd::logarithm(now.level.data(), guide_bins); });
        each([&](spectrum& now) {
            compare(now);
            whiten(now, whitened[now.place]);
        });
        each([&](spectrum& now) { find_peaks(now); });
        each([&](spectrum& now) { write_tones(now, step[now.place]); });
        tones = {};
        each([&](spectrum& now) { tones[now.place] = tone_of(now); });
    });
    write_pulses(whitened, step);
    for (size_t t = 0, next = 0; t < step_frames; t++)
        if (next < audible && spectra[next].place == t)
            next++;
        else
            step[t] = {};
    return audible;
}

void lung_features::follow_level(double total, spectrum& now)
{
    now.count = ++d_frames;
    now.share = 1.0f / std::min(d_frames, memory_frames);
    const double log_total = std::log(total);
    d_log_total += (log_total - d_log_total) * now.share;
    const double leap = std::max(log_total - d_log_total - greatest_leap, 0.0);
    now.leap = leap;
    now.log_total = d_log_total += leap;
    now.gain = std::exp(-d_log_total / 2);
}

//! It leaves each bin's power in place of its level.
void lung_features::scale(const bin* frame, spectrum& now)
{
    const float* const parts = reinterpret_cast<const float*>(frame);
    const bin lowest = frame[first_heard_bin];
    const float gain = now.gain;
#pragma omp simd
    for (int k = 0; k < int(guide_bins); k++) {
        const bool is_heard = k >= int(first_heard_bin);
        const float x = parts[2 * k], y = parts[2 * k + 1];
        const float real = now.real[k] = (is_heard ? x : lowest.real()) * gain;
        const float imaginary = now.imaginary[k] = (is_heard ? y : lowest.imag()) * gain;
        now.level[k] = real * real + imaginary * imaginary + power_floor;
    }
}

// A tone's phase advances by the same angle each frame, so the mean of the advances is long.
void lung_features::compare(spectrum& now)
{
    const float log_total = now.log_total, share = now.share, leap = now.leap;
#pragma omp simd
    for (size_t k = 0; k < guide_bins; k++) {
        const float level = now.level[k] + log_total, mean = d_mean_level[k] + leap;
        d_mean_level[k] = mean + (level - mean) * share;
        now.contrast[k] = level - d_mean_level[k];

        const float power = now.real[k] * now.real[k] + now.imaginary[k] * now.imaginary[k];
        const float gain = 1 / std::sqrt(power + power_floor);
        const float real = now.real[k] * gain, imaginary = now.imaginary[k] * gain;
        const float x = d_advance_real[k] = phase_fading * d_advance_real[k] +
                                            real * d_phase_real[k] +
                                            imaginary * d_phase_imaginary[k];
        const float y = d_advance_imaginary[k] = phase_fading * d_advance_imaginary[k] +
                                                 imaginary * d_phase_real[k] -
                                                 real * d_phase_imaginary[k];
        d_phase_real[k] = real;
        d_phase_imaginary[k] = imaginary;
        now.steadiness[k] = x * x + y * y;
    }
}

// A chest piece muffles a crackle, and evening out the spectrum makes it brief again.
void lung_features::whiten(const spectrum& now, float (&parts)[2][guide_bins])
{
    if (now.count < 4 * whitening_frames || now.count % whitening_frames == 0) {
        const float log_total = now.log_total;
#pragma omp simd
        for (size_t k = 2; k < guide_bins - 2; k++) {
            const float* const near = &d_mean_level[k - 2];
            const float lack = log_total - (near[0] + near[1] + near[2] + near[3] + near[4]) / 5;
            d_whitening[k] = (lack < 20 ? lack : 20) / 2;
        }
        simd::exponential(d_whitening.data(), guide_bins);
        for (const size_t k : {size_t(0), size_t(1), guide_bins - 2, guide_bins - 1})
            d_whitening[k] = 0;
    }
#pragma omp simd
    for (size_t k = 0; k < guide_bins; k++) {
        parts[0][k] = now.real[k] * d_whitening[k];
        parts[1][k] = now.imaginary[k] * d_whitening[k];
    }
}

void lung_features::find_peaks(spectrum& now)
{
    const float *const heart_mask = now.heart_mask, *const noise_mask = now.noise_mask;
    std::fill_n(&now.peak[0], first_bin, 0.0f);
    std::fill_n(&now.peak[last_bin], guide_bins - last_bin, 0.0f);
#pragma omp simd
    for (size_t k = first_bin; k < last_bin; k++) {
        const float* const level = &now.level[k];
        const float peak = now.peak[k] =
            *level -
            (level[-4] + level[-3] + level[-2] + level[2] + level[3] + level[4]) * (1 / 6.0f);
        // A hum stands out from its neighbours, and not from its own past.
        const float contrast = now.contrast[k] < 3 ? now.contrast[k] : 3;
        now.scores[k] = peak + 0.5f * contrast + 0.4f * *level - 2 * heart_mask[k] - noise_mask[k];
    }
}

void lung_features::write_tones(const spectrum& now, lung_frame& features)
{
    const float* const by_plane[lung_frame::planes] = {&now.contrast[0],
                                                       &now.peak[0],
                                                       &now.level[0],
                                                       &now.steadiness[0],
                                                       now.heart_mask,
                                                       now.noise_mask};
    auto& planes = features.tones;
    size_t row = narrow_rows, k = first_bin + narrow_rows;
#pragma GCC unroll 16
    for (const size_t width : wide_rows) {
        const size_t chosen = greatest_of(now.peak.data(), k, k + width);
        for (size_t plane = 0; plane < lung_frame::planes; plane++)
            planes[plane][row] = by_plane[plane][chosen];
        k += width, row++;
    }
    for (size_t plane = 0; plane < lung_frame::planes; plane++)
        std::memcpy(planes[plane], by_plane[plane] + first_bin, narrow_rows * sizeof(float));
#pragma omp simd
    for (row = 0; row < lung_frame::rows; row++) {
        planes[0][row] *= 0.4f;
        planes[1][row] *= 0.6f;
        planes[2][row] = planes[2][row] * 0.25f + 2;
        planes[3][row] = 4 * (1 - phase_fading) * std::sqrt(planes[3][row]) - 2.2f;
        planes[4][row] *= 2;
        planes[5][row] *= 2;
    }
}

frame_tone lung_features::tone_of(const spectrum& now)
{
    const by_bin& level = now.level;
    size_t k = first_bin + 1;
    k += simd::place_of_greatest(&now.scores[k], last_bin - first_bin - 2);
    k = greatest_of(level.data(), k - 1, k + 2);
    const float bend = 2 * level[k] - level[k - 1] - level[k + 1];
    const float shift =
        std::clamp((level[k + 1] - level[k - 1]) / std::max(2 * bend, 1e-3f), -0.5f, 0.5f);
    return {(k + shift) * bin_hz, std::max(now.peak[k] - 1, 0.01f)};
}

} // namespace gr::cardiosep::kernels

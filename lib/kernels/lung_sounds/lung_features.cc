#include "lung_features.h"

#include "kernels/common/vectorised.h"
#include "kernels/guide/cardiac_states.h"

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

//! A band's filter, which gives its complex amplitude at each moment in the middle of a frame.
struct pulse_band {
    static constexpr size_t moments = lung_frame::moments;
    //! The real parts for each moment, and then the imaginary ones.
    struct alignas(64) amplitudes {
        float parts[2 * moments];
    };

    pulse_band(size_t first, size_t width)
        : first(first), power_gains(width), filter(width + width % 2)
    {
        for (size_t k = 0; k < width; k++) {
            const double gain = std::sin(M_PI * (k + 0.5) / width);
            power_gains[k] = gain * gain / 0.375; // the mean square of the frame's Hann window
            for (size_t m = 0; m < moments; m++) {
                const double place = 0.5 + ((m + 0.5) / moments - 0.5) * guide_hop / guide_fft_size;
                const auto turn =
                    std::polar(gain / std::pow(std::sin(M_PI * place), 2), 2 * M_PI * k * place);
                filter[k].parts[m] = turn.real();
                filter[k].parts[moments + m] = turn.imag();
            }
        }
    }

    //! Writes the power at each moment.
    void apply(const float* real, const float* imaginary, float* powers) const
    {
        // The even bins and the odd ones apart, or each addition would wait for the last.
        amplitudes of_real[2] = {}, of_imaginary[2] = {};
        for (size_t pair = 0; pair < filter.size(); pair += 2)
#pragma GCC unroll 2
            for (size_t half = 0; half < 2; half++) {
                const size_t k = pair + half;
#pragma omp simd
                for (size_t m = 0; m < 2 * moments; m++) {
                    of_real[half].parts[m] += real[first + k] * filter[k].parts[m];
                    of_imaginary[half].parts[m] += imaginary[first + k] * filter[k].parts[m];
                }
            }
        const auto part = [](const amplitudes* halves, size_t m) {
            return halves[0].parts[m] + halves[1].parts[m];
        };
#pragma omp simd
        for (size_t m = 0; m < moments; m++) {
            const float x = part(of_real, m) - part(of_imaginary, moments + m);
            const float y = part(of_real, moments + m) + part(of_imaginary, m);
            powers[m] = x * x + y * y;
        }
    }

    size_t first;
    std::vector<float> power_gains;
    std::vector<amplitudes> filter;
};

[[gnu::noinline]] const std::array<pulse_band, lung_frame::bands>& pulse_bands()
{
    static const std::array<pulse_band, lung_frame::bands> bands{
        {{3, 13}, {8, 18}, {14, 24}, {22, 30}, {34, 36}, {52, 44}, {80, 46}, {3, 58}}};
    return bands;
}

//! The place of the first of the greatest values, with no branch that would be mispredicted.
size_t greatest_of(const float* values, size_t first, size_t end)
{
    size_t best = first;
    float top = values[first];
    for (size_t k = first + 1; k < end; k++) {
        best += (values[k] > top) * (k - best);
        top = values[k] > top ? values[k] : top;
    }
    return best;
}

} // namespace

bool lung_features::compute(const bin* frame,
                            const float* heart_mask,
                            const float* noise_mask,
                            lung_frame& features,
                            frame_tone& tone)
{
    static constexpr by_bin no_mask{};
    if (!noise_mask)
        noise_mask = no_mask.data();
    return vectorised([&] {
        spectrum now;
        if (!scale(frame, now))
            return false;
        compare(now);
        follow_phases(now);
        write_tones(now, heart_mask, noise_mask, features);
        if (d_frames < 4 * whitening_frames || d_frames % whitening_frames == 0)
            renew_whitening();
        write_pulses(now, features);
        tone = tone_of(now, heart_mask, noise_mask);
        return true;
    });
}

bool lung_features::scale(const bin* frame, spectrum& now)
{
    const float* const parts = reinterpret_cast<const float*>(frame);
    const double total = audible_energy(frame, first_bin, guide_bins, 1e-60);
    if (total == 0)
        return false;
    d_share = 1.0f / std::min(++d_frames, memory_frames);
    const double log_total = std::log(total);
    d_log_total += (log_total - d_log_total) * d_share;
    if (const double leap = log_total - d_log_total - greatest_leap; leap > 0) {
        d_log_total += leap;
        for (float& mean : d_mean_level)
            mean += leap;
    }
    const float gain = std::exp(-d_log_total / 2);
    for (size_t k = 0; k < guide_bins; k++) {
        now.real[k] = parts[2 * k] * gain;
        now.imaginary[k] = parts[2 * k + 1] * gain;
    }
    for (size_t k = 0; k < first_heard_bin; k++) {
        now.real[k] = now.real[first_heard_bin];
        now.imaginary[k] = now.imaginary[first_heard_bin];
    }
    return true;
}

void lung_features::compare(spectrum& now)
{
    by_bin& level = now.level;
    for (size_t k = 0; k < guide_bins; k++)
        level[k] = now.real[k] * now.real[k] + now.imaginary[k] * now.imaginary[k] + power_floor;
    simd::logarithm(level.data(), level.size());
    const float log_total = d_log_total, share = d_share;
    for (size_t k = 0; k < guide_bins; k++) {
        d_mean_level[k] += (level[k] + log_total - d_mean_level[k]) * share;
        now.contrast[k] = level[k] + log_total - d_mean_level[k];
    }
    now.peak = {};
    for (size_t k = first_bin; k < last_bin; k++)
        now.peak[k] = level[k] - (level[k - 4] + level[k - 3] + level[k - 2] + level[k + 2] +
                                  level[k + 3] + level[k + 4]) *
                                     (1 / 6.0f);
}

// A tone's phase advances by the same angle each frame, so the mean of the advances is long.
void lung_features::follow_phases(const spectrum& now)
{
    for (size_t k = 0; k < guide_bins; k++) {
        const float power = now.real[k] * now.real[k] + now.imaginary[k] * now.imaginary[k];
        const float gain = 1 / std::sqrt(power + power_floor);
        const float real = now.real[k] * gain, imaginary = now.imaginary[k] * gain;
        d_advance_real[k] = phase_fading * d_advance_real[k] + real * d_phase_real[k] +
                            imaginary * d_phase_imaginary[k];
        d_advance_imaginary[k] = phase_fading * d_advance_imaginary[k] +
                                 imaginary * d_phase_real[k] - real * d_phase_imaginary[k];
        d_phase_real[k] = real;
        d_phase_imaginary[k] = imaginary;
    }
}

void lung_features::write_tones(const spectrum& now,
                                const float* heart_mask,
                                const float* noise_mask,
                                lung_frame& features) const
{
    alignas(64) by_bin steadiness;
    for (size_t k = 0; k < guide_bins; k++) {
        const float advance = std::sqrt(d_advance_real[k] * d_advance_real[k] +
                                        d_advance_imaginary[k] * d_advance_imaginary[k]);
        steadiness[k] = 4 * (1 - phase_fading) * advance - 2.2f;
    }
    const auto write = [&](size_t row, size_t k) {
        float* const planes = features.tones[row];
        planes[0] = now.contrast[k] * 0.4f;
        planes[1] = now.peak[k] * 0.6f;
        planes[2] = now.level[k] * 0.25f + 2;
        planes[3] = steadiness[k];
        planes[4] = 2 * heart_mask[k];
        planes[5] = 2 * noise_mask[k];
    };
#pragma omp simd
    for (size_t row = 0; row < narrow_rows; row++)
        write(row, first_bin + row);
    size_t row = narrow_rows, k = first_bin + narrow_rows;
    for (const size_t width : wide_rows) {
        write(row++, greatest_of(now.peak.data(), k, k + width));
        k += width;
    }
}

// A chest piece muffles a crackle, and evening out the spectrum makes it brief again.
void lung_features::renew_whitening()
{
    const by_bin& mean = d_mean_level;
    for (size_t k = 2; k < guide_bins - 2; k++) {
        const float smooth = (mean[k - 2] + mean[k - 1] + mean[k] + mean[k + 1] + mean[k + 2]) / 5;
        d_whitening[k] = std::min(float(d_log_total) - smooth, 20.0f) / 2;
    }
    simd::exponential(d_whitening.data(), guide_bins);
    for (const size_t k : {size_t(0), size_t(1), guide_bins - 2, guide_bins - 1})
        d_whitening[k] = 0;
}

void lung_features::write_pulses(const spectrum& now, lung_frame& features) const
{
    constexpr size_t moments = lung_frame::moments, bands = lung_frame::bands;
    alignas(64) by_bin real, imaginary, power;
    for (size_t k = 0; k < guide_bins; k++) {
        real[k] = now.real[k] * d_whitening[k];
        imaginary[k] = now.imaginary[k] * d_whitening[k];
        power[k] = real[k] * real[k] + imaginary[k] * imaginary[k];
    }
    alignas(64) float powers[bands][moments], means[bands], levels[16];
    std::fill(std::begin(levels), std::end(levels), 1.0f); // a whole vector
    const auto& filters = pulse_bands();
    for (size_t b = 0; b < bands; b++) {
        const pulse_band& band = filters[b];
        const size_t width = band.power_gains.size();
        // A band that is far under its usual level has no pulses.
        means[b] = 0.05f * width + dot(band.power_gains.data(), &power[band.first], width);
        levels[b] = means[b] / width;
        band.apply(real.data(), imaginary.data(), powers[b]);
    }
    simd::logarithm(levels, std::size(levels));
    for (size_t b = 0; b < bands; b++)
#pragma omp simd
        for (size_t m = 0; m < moments; m++)
            powers[b][m] = 2 * std::sqrt(powers[b][m] / means[b]) - 1.7f;
    simd::transpose({powers[0], moments}, {features.pulses[0], bands}, bands, moments);
    for (size_t b = 0; b < bands; b++)
        features.levels[b] = levels[b] / 2 - 0.5f;
}

frame_tone
lung_features::tone_of(const spectrum& now, const float* heart_mask, const float* noise_mask)
{
    // A hum stands out from its neighbours, and not from its own past.
    alignas(64) by_bin scores;
    for (size_t k = 0; k < guide_bins; k++)
        scores[k] = now.peak[k] + 0.5f * std::min(now.contrast[k], 3.0f) + 0.4f * now.level[k] -
                    2 * heart_mask[k] - noise_mask[k];
    const by_bin& level = now.level;
    size_t k =
        simd::place_of_greatest(&scores[first_bin + 1], last_bin - first_bin - 2) + first_bin + 1;
    k = greatest_of(level.data(), k - 1, k + 2);
    const float bend = 2 * level[k] - level[k - 1] - level[k + 1];
    const float shift =
        std::clamp((level[k + 1] - level[k - 1]) / std::max(2 * bend, 1e-3f), -0.5f, 0.5f);
    return {(k + shift) * bin_hz, std::max(now.peak[k] - 1, 0.01f)};
}

} // namespace gr::cardiosep::kernels

#include "pulse_features.h"

#include "kernels/common/vectorised.h"
#include "kernels/guide/cardiac_states.h"

#include <cmath>
#include <complex>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t moments = lung_frame::moments, bands = lung_frame::bands;
constexpr size_t first_bins[bands] = {3, 8, 14, 22, 34, 52, 80, 3};
constexpr size_t widths[bands] = {13, 18, 24, 30, 36, 44, 46, 58};
constexpr size_t padded_bands = 16; // a whole vector

struct filter_bank {
    filter_bank()
    {
        dense_layer turns(guide_bins, bands * 2 * moments);
        // A band that is far under its usual level has no pulses.
        std::fill(mean_powers.bias.begin(), mean_powers.bias.end(), 0.05f);
        for (size_t b = 0; b < bands; b++)
            for (size_t k = 0; k < widths[b]; k++) {
                const double gain = std::sin(M_PI * (k + 0.5) / widths[b]);
                // 0.375 is the mean square of the frame's Hann window.
                mean_powers.weight(first_bins[b] + k, b) = gain * gain / 0.375 / widths[b];
                for (size_t m = 0; m < moments; m++) {
                    const double place =
                        0.5 + ((m + 0.5) / moments - 0.5) * guide_hop / guide_fft_size;
                    const double window = std::pow(std::sin(M_PI * place), 2);
                    const auto turn =
                        std::polar(gain / window / std::sqrt(widths[b]), 2 * M_PI * k * place);
                    turns.weight(first_bins[b] + k, 2 * b * moments + m) = turn.real();
                    turns.weight(first_bins[b] + k, (2 * b + 1) * moments + m) = turn.imag();
                }
            }
        amplitudes = banded_matrix(std::move(turns));
    }

    //! To each band's complex amplitude at each moment in the middle of a frame.
    banded_matrix amplitudes;
    dense_layer mean_powers{guide_bins, padded_bands};
};

} // namespace

void write_pulses(const whitened_step& spectra, lung_step& step)
{
    static const filter_bank bank;
    // By frame, part of the spectrum, band, part of the filter and moment.
    alignas(64) float products[step_frames][2][bands][2][moments];
    alignas(64) float means[step_frames][padded_bands], pulses[step_frames][bands][moments];
    alignas(64) float powers[step_frames][guide_bins];
    vectorised([&] {
        for (size_t t = 0; t < step_frames; t++)
#pragma omp simd
            for (size_t k = 0; k < guide_bins; k++)
                powers[t][k] =
                    spectra[t][0][k] * spectra[t][0][k] + spectra[t][1][k] * spectra[t][1][k];
    });
    bank.amplitudes.apply(
        {spectra[0][0], guide_bins}, 2 * step_frames, {products[0][0][0][0], bands * 2 * moments});
    bank.mean_powers.apply(powers[0], guide_bins, step_frames, means[0]);
    vectorised([&] {
        for (size_t t = 0; t < step_frames; t++)
            for (size_t b = 0; b < bands; b++) {
                const auto &of_real = products[t][0][b], &of_imaginary = products[t][1][b];
#pragma omp simd
                for (size_t m = 0; m < moments; m++) {
                    const float x = of_real[0][m] - of_imaginary[1][m];
                    const float y = of_real[1][m] + of_imaginary[0][m];
                    pulses[t][b][m] = 2 * std::sqrt((x * x + y * y) / means[t][b]) - 1.7f;
                }
            }
    });
    simd::logarithm(means[0], step_frames * padded_bands);
    for (size_t t = 0; t < step_frames; t++) {
        simd::transpose({pulses[t][0], moments}, {step[t].pulses[0], bands}, bands, moments);
        for (size_t b = 0; b < bands; b++)
            step[t].levels[b] = means[t][b] / 2 - 0.5f;
    }
}

} // namespace gr::cardiosep::kernels

#include "band_powers.h"

#include "kernels/common/checks.h"
#include "kernels/common/denormals.h"
#include "kernels/common/dense_layer.h"
#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

void band_powers::push(const float* samples, size_t count, fifo<band_values>& frames)
{
    const flush_denormals while_the_filter_rings_out;
    float filtered[most_frames * hop];
    for (size_t done = 0; done < count; done += std::size(filtered)) {
        const size_t piece = std::min(std::size(filtered), count - done);
        d_high_pass = vectorised([&, high_pass = d_high_pass]() mutable {
            for (size_t n = 0; n < piece; n++)
                filtered[n] = high_pass(is_audio(samples[done + n]) ? samples[done + n] : 0);
            return high_pass;
        });
        d_stft.push(filtered, piece, d_spectra);
        pool(frames);
    }
}

void band_powers::finish(fifo<band_values>& frames)
{
    d_stft.finish(d_spectra);
    pool(frames);
}

void band_powers::pool(fifo<band_values>& frames)
{
    static const auto weights = [] {
        dense_layer by_bin(above(murmur_bands - 1), murmur_bands);
        for (size_t band = 0; band < murmur_bands; band++) {
            const double low = below(band), centre = centres[band], high = above(band);
            for (size_t k = low + 1; k < high; k++)
                by_bin.weight(k, band) =
                    std::min((k - low) / (centre - low), (high - k) / (high - centre)) * 2 /
                    (high - low);
        }
        return by_bin;
    }();
    constexpr size_t bins = fft_size / 2, pooled = bins / 2;
    const size_t count = d_spectra.size() / bins;
    alignas(64) float powers[most_frames][pooled];
    vectorised([&] {
        for (size_t t = 0; t < count; t++) {
            const float* const parts = reinterpret_cast<const float*>(&d_spectra[t * bins]);
            for (size_t k = 0; k < pooled; k++)
                powers[t][k] = parts[2 * k] * parts[2 * k] + parts[2 * k + 1] * parts[2 * k + 1];
            powers[t][0] = 0;
        }
    });
    weights.apply(powers[0], pooled, count, reinterpret_cast<float*>(frames.grow(count)));
    d_spectra.clear();
}

} // namespace gr::cardiosep::kernels

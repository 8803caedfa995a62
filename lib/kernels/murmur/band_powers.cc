#include "band_powers.h"

#include "kernels/common/checks.h"
#include "kernels/common/denormals.h"

namespace gr::cardiosep::kernels {

void band_powers::push(const float* samples, size_t count, fifo<band_values>& frames)
{
    const flush_denormals while_the_filter_rings_out;
    float filtered[fft_size];
    for (size_t done = 0; done < count; done += fft_size) {
        const size_t piece = std::min(fft_size, count - done);
        for (size_t n = 0; n < piece; n++)
            filtered[n] = d_high_pass(is_audio(samples[done + n]) ? samples[done + n] : 0);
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
        std::vector<band_values> by_bin(above(murmur_bands - 1));
        for (size_t band = 0; band < murmur_bands; band++) {
            const double low = below(band), centre = centres[band], high = above(band);
            for (size_t k = low + 1; k < high; k++)
                by_bin[k][band] =
                    std::min((k - low) / (centre - low), (high - k) / (high - centre)) * 2 /
                    (high - low);
        }
        return by_bin;
    }();
    for (; !d_spectra.empty(); d_spectra.pop(fft_size / 2)) {
        band_values powers{};
        for (size_t k = 1; k < weights.size(); k++) {
            const bin value = d_spectra[k];
            const float power = value.real() * value.real() + value.imag() * value.imag();
            for (size_t band = 0; band < murmur_bands; band++)
                powers[band] += power * weights[k][band];
        }
        frames.push(powers);
    }
}

} // namespace gr::cardiosep::kernels

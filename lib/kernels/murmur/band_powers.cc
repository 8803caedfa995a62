#include "band_powers.h"

#include "kernels/common/denormals.h"
#include "kernels/common/dense_layer.h"
#include "kernels/common/vectorised.h"

#include <cmath>
#include <utility>

namespace gr::cardiosep::kernels {

struct band_powers::tables {
    tables()
    {
        constexpr double middle = (hop - 1) / 2.0;
        for (size_t k = 0; k < bins; k++) {
            const double turn = 2 * M_PI * k / fft_size;
            for (size_t n = 0; n < hop / 2; n++) {
                of_even.weight(n, k) = std::cos(turn * (middle - n));
                of_odd.weight(n, k) = std::sin(turn * (middle - n));
            }
            for (size_t place = 0; place < hops; place++) {
                const double early = fft_size / 2.0 - place * hop - middle;
                shifts[place].real[k] = std::cos(turn * early);
                shifts[place].imaginary[k] = std::sin(turn * early);
            }
        }
        for (size_t band = 0; band < murmur_bands; band++) {
            const double low = below(band), centre = centres[band], high = above(band);
            for (size_t k = low + 1; k < high; k++)
                triangles.weight(k, band) =
                    std::min((k - low) / (centre - low), (high - k) / (high - centre)) * 2 /
                    (high - low);
        }
    }

    //! To the real and the imaginary parts, from a hop's parts that are even and odd in time.
    dense_layer of_even{hop / 2, bins}, of_odd{hop / 2, bins};
    spectrum shifts[hops]; //!< from the middle of each hop to that of the frame
    dense_layer triangles{above(murmur_bands - 1), murmur_bands};
};

void band_powers::push(const float* samples, size_t count, fifo<band_values>& frames)
{
    const flush_denormals while_the_filter_rings_out;
    for (size_t done = 0, piece; done < count; done += piece) {
        piece = std::min(most_frames * hop - d_samples.size(), count - done);
        d_high_pass.process(samples + done, piece, d_samples.grow(piece));
        transform(frames);
    }
}

void band_powers::finish(fifo<band_values>& frames)
{
    if (!d_has_begun && d_samples.empty())
        return;
    d_samples.extend((hop - d_samples.size()) % hop + fft_size / 2);
    transform(frames);
}

// Frames overlap four times, and only their lowest bins are wanted. So each hop is transformed
// once, a frame's spectrum is the sum of its hops', and the Hann window mixes neighbouring bins.
void band_powers::transform(fifo<band_values>& frames)
{
    static const tables table;
    const size_t count = d_samples.size() / hop;
    if (count == 0)
        return;
    alignas(64) float even[most_frames][hop / 2], odd[most_frames][hop / 2];
    alignas(64) float real[most_frames * bins + 2], imaginary[most_frames * bins + 2];
    alignas(64) float powers[most_frames * bins];
    spectrum of_hops[hops - 1 + most_frames];
    vectorised([&] {
        const float* samples = d_samples.data();
        for (size_t t = 0; t < count; t++, samples += hop)
#pragma omp simd
            for (long n = 0; n < long(hop / 2); n++) {
                even[t][n] = samples[n] + samples[long(hop) - 1 - n];
                odd[t][n] = samples[n] - samples[long(hop) - 1 - n];
            }
        std::copy_n(d_earlier, hops - 1, of_hops);
        const auto multiply = [&](const dense_layer& layer, const float* in, float* out) {
            simd::product job = layer.product(in, hop / 2, count, out);
            job.out.stride = 2 * bins;
            simd::multiply_add(job);
        };
        multiply(table.of_even, even[0], of_hops[hops - 1].real);
        multiply(table.of_odd, odd[0], of_hops[hops - 1].imaginary);
        std::copy_n(of_hops + count, hops - 1, d_earlier);

        for (size_t t = 0; t < count; t++)
#pragma omp simd
            for (size_t k = 0; k < bins; k++) {
                float x = 0, y = 0;
#pragma GCC unroll 4
                for (size_t place = 0; place < hops; place++) {
                    const spectrum &part = of_hops[t + place], &shift = table.shifts[place];
                    x += part.real[k] * shift.real[k] - part.imaginary[k] * shift.imaginary[k];
                    y += part.real[k] * shift.imaginary[k] + part.imaginary[k] * shift.real[k];
                }
                real[1 + t * bins + k] = x;
                imaginary[1 + t * bins + k] = y;
            }
        // No band has the first bin or the last, whose neighbours here are another frame's.
        real[0] = imaginary[0] = real[1 + count * bins] = imaginary[1 + count * bins] = 0;
#pragma omp simd
        for (size_t k = 0; k < count * bins; k++) {
            const float x = real[k + 1] / 2 + (real[k] + real[k + 2]) / 4;
            const float y = imaginary[k + 1] / 2 + (imaginary[k] + imaginary[k + 2]) / 4;
            powers[k] = x * x + y * y;
        }
    });
    d_samples.pop(count * hop);
    // The first frame is centred on the first sample, and so ends with the second hop.
    const size_t skipped = !std::exchange(d_has_begun, true), made = count - skipped;
    table.triangles.apply(
        powers + skipped * bins, bins, made, reinterpret_cast<float*>(frames.grow(made)));
}

} // namespace gr::cardiosep::kernels

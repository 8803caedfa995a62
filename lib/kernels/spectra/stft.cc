#include "stft.h"

#include "kernels/common/vectorised.h"
#include "residual.h"

#include <cardiosep/option.h>

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

simd::floats periodic_hann(size_t size)
{
    simd::floats window(size);
    for (size_t n = 0; n < size; n++)
        window[n] = 0.5 - 0.5 * std::cos(2 * M_PI * n / size);
    return window;
}

} // namespace

size_t valid_fft_size(int fft_size)
{
    constexpr int least = shared_parameters::fft_size.low, most = shared_parameters::fft_size.high;
    if (fft_size < least || fft_size > most || (fft_size & (fft_size - 1)))
        throw std::invalid_argument("fft_size must be a power of two from " +
                                    std::to_string(least) + " to " + std::to_string(most) +
                                    ", not " + std::to_string(fft_size));
    return fft_size;
}

frame_grid::frame_grid(int fft_size, int hop)
    : fft_size(valid_fft_size(fft_size)), hop(in_range("hop", hop, 1, fft_size / 2))
{
}

void magnitudes(const bin* frame, size_t bins, size_t count, float* out)
{
    const float* const parts = reinterpret_cast<const float*>(frame);
    const auto checked = [](float size) { return size < 1e19f ? size : 0; };
    vectorised([=] {
#pragma omp simd
        for (size_t k = 1; k < std::min(bins, count); k++)
            out[k] = checked(
                std::sqrt(parts[2 * k] * parts[2 * k] + parts[2 * k + 1] * parts[2 * k + 1]));
    });
    out[0] = checked(std::abs(frame[0].real()));
    if (count > bins)
        out[bins] = checked(std::abs(frame[0].imag()));
}

float energy_of(const bin* frame, size_t bins)
{
    const float* const parts = reinterpret_cast<const float*>(frame);
    return vectorised([=] { return dot(parts, parts, 2 * bins); });
}

stft_analyzer::stft_analyzer(int fft_size, int hop)
    : d_grid(fft_size, hop), d_fft(fft_size), d_window(periodic_hann(fft_size))
{
    d_samples.extend(d_grid.fft_size / 2);
}

void stft_analyzer::push(const float* samples, size_t count, fifo<bin>& frames)
{
    push_audio(samples, count, d_samples);
    d_length += count;
    transform(frames);
}

void stft_analyzer::finish(fifo<bin>& frames)
{
    if (d_length == 0)
        return;
    d_samples.extend((d_grid.hop - d_length % d_grid.hop) % d_grid.hop + d_grid.fft_size / 2);
    transform(frames);
}

void stft_analyzer::transform(fifo<bin>& frames)
{
    for (; d_samples.size() >= d_grid.fft_size; d_samples.pop(d_grid.hop)) {
        vectorised([&] {
            std::transform(d_window.begin(),
                           d_window.end(),
                           d_samples.data(),
                           d_fft.samples(),
                           std::multiplies());
        });
        d_fft.forward();
        d_fft.bins()[0].imag(d_fft.bins()[d_grid.bins()].real());
        frames.push(d_fft.bins(), d_grid.bins());
    }
}

stft_synthesizer::stft_synthesizer(int fft_size, int hop)
    : d_grid(fft_size, hop), d_fft(fft_size), d_window(periodic_hann(fft_size)),
      d_sum(fft_size + hop), d_weight(fft_size + hop), d_position(-fft_size / 2)
{
}

void stft_synthesizer::push(const bin* frame, uint64_t length, fifo<float>& samples)
{
    const size_t size = d_grid.fft_size;
    std::copy_n(frame, d_grid.bins(), d_fft.bins());
    d_fft.bins()[0] = frame[0].real();
    d_fft.bins()[d_grid.bins()] = frame[0].imag();
    d_fft.inverse();

    float *sum = d_sum.data(), *weight = d_weight.data();
    const float *window = d_window.data(), *restored = d_fft.samples();
    const float scale = size;
    vectorised([=, hop = d_grid.hop] {
#pragma omp simd
        for (size_t n = 0; n < size; n++) {
            sum[n] = sum[n + hop] + restored[n] * window[n];
            weight[n] = weight[n + hop] + window[n] * window[n] * scale;
        }
    });
    release(0, d_grid.hop, length, samples);
}

void stft_synthesizer::finish(uint64_t length, fifo<float>& samples)
{
    release(d_grid.hop, d_grid.fft_size / 2 - d_grid.hop, length, samples);
}

void stft_synthesizer::release(size_t from, size_t count, uint64_t length, fifo<float>& samples)
{
    const int64_t end = std::min<uint64_t>(length, INT64_MAX / 2);
    const int64_t first = std::max<int64_t>(-d_position, 0);
    const int64_t last = std::min<int64_t>(count, end - d_position);
    if (first < last) {
        const float *const sums = &d_sum[from], *const weights = &d_weight[from];
        float* const out = samples.grow(last - first);
        vectorised([=] {
            std::transform(
                sums + first, sums + last, weights + first, out, [](float sum, float weight) {
                    const float sample = sum / weight;
                    return is_audio(sample) ? sample : 0;
                });
        });
    }
    d_position += count;
}

} // namespace gr::cardiosep::kernels

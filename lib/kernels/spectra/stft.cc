#include "stft.h"

#include "residual.h"

#include <cardiosep/option.h>

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

std::vector<float> periodic_hann(size_t size)
{
    std::vector<float> window(size);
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
    for (size_t k = 0; k < std::min(bins, count); k++)
        out[k] = std::sqrt(frame[k].real() * frame[k].real() + frame[k].imag() * frame[k].imag());
    out[0] = std::abs(frame[0].real());
    if (count > bins)
        out[bins] = std::abs(frame[0].imag());
    for (size_t k = 0; k < count; k++)
        out[k] = out[k] < 1e19f ? out[k] : 0;
}

float energy_of(const bin* frame, size_t bins)
{
    const float* const parts = reinterpret_cast<const float*>(frame);
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < 2 * bins; i++)
        sum += parts[i] * parts[i];
    return sum;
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
        std::transform(
            d_window.begin(), d_window.end(), d_samples.data(), d_fft.samples(), std::multiplies());
        d_fft.forward();
        d_fft.bins()[0].imag(d_fft.bins()[d_grid.bins()].real());
        frames.push(d_fft.bins(), d_grid.bins());
    }
}

stft_synthesizer::stft_synthesizer(int fft_size, int hop)
    : d_grid(fft_size, hop), d_fft(fft_size), d_window(periodic_hann(fft_size)),
      d_position(-fft_size / 2)
{
    d_sum.extend(d_grid.fft_size - d_grid.hop);
    d_weight.extend(d_grid.fft_size - d_grid.hop);
}

void stft_synthesizer::push(const bin* frame, uint64_t length, fifo<float>& samples)
{
    const size_t size = d_grid.fft_size;
    std::copy_n(frame, d_grid.bins(), d_fft.bins());
    d_fft.bins()[0] = frame[0].real();
    d_fft.bins()[d_grid.bins()] = frame[0].imag();
    d_fft.inverse();

    d_sum.extend(d_grid.hop);
    d_weight.extend(d_grid.hop);
    float *sum = d_sum.data(), *weight = d_weight.data();
    const float *window = d_window.data(), *restored = d_fft.samples();
    const float scale = size;
    for (size_t n = 0; n < size; n++) {
        sum[n] += restored[n] * window[n];
        weight[n] += window[n] * window[n] * scale;
    }
    release(d_grid.hop, length, samples);
}

void stft_synthesizer::finish(uint64_t length, fifo<float>& samples)
{
    release(d_grid.fft_size / 2 - d_grid.hop, length, samples);
}

void stft_synthesizer::release(size_t count, uint64_t length, fifo<float>& samples)
{
    const int64_t end = std::min<uint64_t>(length, INT64_MAX / 2);
    const int64_t first = std::max<int64_t>(-d_position, 0);
    const int64_t last = std::min<int64_t>(count, end - d_position);
    if (first < last)
        std::transform(d_sum.data() + first,
                       d_sum.data() + last,
                       d_weight.data() + first,
                       samples.extend(last - first),
                       [](float sum, float weight) {
                           const float sample = sum / weight;
                           return is_audio(sample) ? sample : 0;
                       });
    d_sum.pop(count);
    d_weight.pop(count);
    d_position += count;
}

} // namespace gr::cardiosep::kernels

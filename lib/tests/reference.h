#pragma once

#include "kernels/guide/guide_model.h"
#include "kernels/murmur/band_powers.h"
#include "kernels/nmf/nmf.h"
#include "kernels/spectra/biquad.h"
#include "kernels/spectra/stft.h"

#include <algorithm>
#include <cmath>

//! Plain twins of the tuned kernels, in double precision. lib/tests compares the two.
namespace gr::cardiosep::kernels::reference {

inline void multiply_add(const simd::product& job)
{
    for (size_t row = 0; row < job.rows; row++)
        for (size_t column = 0; column < job.columns; column++) {
            double sum = job.start.values ? job.start[row][column] : 0;
            for (size_t k = 0; k < job.depth; k++)
                sum += double(job.a[row][k]) * job.b[k][column];
            job.out[row][column] = job.rectifies ? std::max(sum, 0.0) : sum;
        }
}

//! A whole stream through a residual_stream, with all three products for each frame.
inline std::vector<float>
convolved(dense_layer taps, long dilation, long look_ahead, const std::vector<float>& in)
{
    const long stride = taps.stride, channels = taps.inputs / 3, frames = in.size() / stride;
    std::vector<float> out = in;
    for (long t = 0; t < frames; t++)
        for (long column = 0; column < stride; column++) {
            double sum = taps.bias[column];
            for (long tap = 0; tap < 3; tap++) {
                const long heard = t + look_ahead + (tap - 2) * dilation;
                for (long k = 0; k < channels && heard >= 0 && heard < frames; k++)
                    sum += double(in[heard * stride + k]) * taps.weight(tap * channels + k, column);
            }
            out[t * stride + column] += std::max(sum, 0.0);
        }
    return out;
}

//! A whole stream through a guide_attention.
inline std::vector<float> attended(const guide_model::attention_layer& layer,
                                   std::vector<float> hidden)
{
    const size_t stride = layer.merge.stride, frames = hidden.size() / stride,
                 step = layer.project.stride;
    const size_t keys = layer.heads * layer.key_size, reach = layer.nearest_lag + layer.lags;
    std::vector<float> projected((reach + frames) * step), means(layer.merge.inputs),
        merged(stride);
    reference::multiply_add(
        layer.project.product(hidden.data(), stride, frames, &projected[reach * step]));
    for (size_t t = 0; t < frames; t++) {
        const float* const now = &projected[(reach + t) * step];
        for (size_t head = 0; head < layer.heads; head++) {
            std::vector<double> sums(layer.value_size);
            double total = 0;
            for (size_t lag = layer.nearest_lag; lag < reach; lag++) {
                const float* const then = now - lag * step;
                double score = 0;
                for (size_t k = head * layer.key_size; k < (head + 1) * layer.key_size; k++)
                    score += double(now[k]) * then[keys + k];
                const double weight = std::exp(score / std::sqrt(layer.key_size));
                total += weight;
                for (size_t v = 0; v < layer.value_size; v++)
                    sums[v] += weight * then[2 * keys + head * layer.value_size + v];
            }
            for (size_t v = 0; v < layer.value_size; v++)
                means[head * layer.value_size + v] = sums[v] / total;
        }
        reference::multiply_add(layer.merge.product(means.data(), 0, 1, merged.data()));
        for (size_t c = 0; c < stride; c++)
            hidden[t * stride + c] += merged[c];
    }
    return hidden;
}

//! A whole stream through band_powers.
inline std::vector<float> band_powers_of(std::vector<float> audio)
{
    constexpr size_t bins = band_powers::fft_size / 2;
    biquad high_pass(biquad::high_pass, 80.0 / guide_sample_rate);
    for (float& sample : audio)
        sample = high_pass(sample);
    stft_analyzer stft(band_powers::fft_size, band_powers::hop);
    fifo<bin> frames;
    stft.push(audio.data(), audio.size(), frames);
    stft.finish(frames);
    std::vector<float> powers;
    for (; !frames.empty(); frames.pop(bins))
        for (size_t band = 0; band < murmur_bands; band++) {
            const auto& centres = band_powers::centres;
            const double low = band > 0 ? centres[band - 1] : 0, centre = centres[band],
                         high = band + 1 < murmur_bands ? centres[band + 1] : 60;
            double sum = 0;
            for (size_t k = low + 1; k < high; k++)
                sum += std::norm(frames[k]) *
                       (k < centre ? (k - low) / (centre - low) : (high - k) / (high - centre));
            powers.push_back(sum * 2 / (high - low));
        }
    return powers;
}

//! One iteration of nmf_solver.
inline void nmf_iteration(const spectrogram& data, factors& model, float sparsity)
{
    const size_t rank = model.rank, bins = data.bins, frames = data.frames;
    const auto basis = [&](size_t k, size_t f) -> float& { return model.bases[k * bins + f]; };
    const auto gain = [&](size_t k, size_t t) -> float& { return model.activations[t * rank + k]; };
    std::vector<double> ratio(frames * bins);
    const auto divide = [&] {
        for (size_t t = 0; t < frames; t++)
            for (size_t f = 0; f < bins; f++) {
                double sum = simd::model_floor;
                for (size_t k = 0; k < rank; k++)
                    sum += double(basis(k, f)) * gain(k, t);
                ratio[t * bins + f] = data.values[t * bins + f] / sum;
            }
    };

    divide();
    for (size_t k = 0; k < rank; k++)
        for (size_t f = 0; f < bins; f++) {
            double above = 0, below = simd::model_floor;
            for (size_t t = 0; t < frames; t++) {
                above += ratio[t * bins + f] * gain(k, t);
                below += gain(k, t);
            }
            basis(k, f) *= above / below;
        }
    divide();
    for (size_t k = 0; k < rank; k++)
        for (size_t t = 0; t < frames; t++) {
            double above = 0, below = simd::model_floor + sparsity;
            for (size_t f = 0; f < bins; f++) {
                above += ratio[t * bins + f] * basis(k, f);
                below += basis(k, f);
            }
            gain(k, t) *= above / below;
        }
}

} // namespace gr::cardiosep::kernels::reference

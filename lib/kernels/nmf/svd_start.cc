#include "svd_start.h"

#include "kernels/common/checks.h"
#include "kernels/common/denormals.h"
#include "kernels/common/random.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t spare_vectors = 8;
constexpr int passes = 3;

} // namespace

void svd_start::operator()(const spectrogram& data, factors& model, const nmf_backend& backend)
{
    const size_t bins = data.bins, frames = data.frames;
    const size_t rank = in_range("rank", model.rank, 1, simd::max_rank);
    model.bases.assign(rank * bins, 0);
    model.activations.assign(rank * frames, 0);
    const size_t count = std::min({rank + spare_vectors, bins, frames});
    if (count == 0)
        return;

    const flush_denormals here;
    const size_t stride = simd::round_up(count, simd::lanes());
    d_values.resize(count);
    d_rotation.resize(count * count);
    d_transposed.resize(bins * frames);
    for (size_t t = 0; t < frames; t++)
        for (size_t f = 0; f < bins; f++)
            d_transposed[f * frames + t] = data.values[t * bins + f];

    random_numbers random(1);
    d_over_frames.assign(frames * stride, 0);
    for (size_t t = 0; t < frames; t++)
        for (size_t k = 0; k < count; k++)
            d_over_frames[t * stride + k] = random.uniform() - 0.5;

    const auto project = [&](const float* matrix, size_t rows, size_t depth, auto& from, auto& to) {
        to.resize(rows * stride);
        simd::multiply_add(
            {{matrix, depth}, {from.data(), stride}, {}, {to.data(), stride}, rows, depth, stride});
    };
    for (int pass = 0; pass < passes; pass++) {
        if (pass > 0)
            backend.orthonormalise({d_over_frames.data(), frames, count, stride}, d_work);
        project(d_transposed.data(), bins, frames, d_over_frames, d_over_bins);
        backend.orthonormalise({d_over_bins.data(), bins, count, stride}, d_work);
        project(data.values, frames, bins, d_over_bins, d_over_frames);
    }
    backend.decompose(
        {d_over_frames.data(), frames, count, stride}, d_values.data(), d_rotation.data(), d_work);

    for (size_t k = 0; k < std::min(rank, count); k++) {
        const float root = std::sqrt(d_values[k]);
        for (size_t f = 0; f < bins; f++) {
            float left = 0;
            for (size_t j = 0; j < count; j++)
                left += d_over_bins[f * stride + j] * d_rotation[k * count + j];
            model.bases[k * bins + f] = root * std::abs(left);
        }
        for (size_t t = 0; t < frames; t++)
            model.activations[t * rank + k] = root * std::abs(d_over_frames[t * stride + k]);
    }
}

} // namespace gr::cardiosep::kernels

#include "residual_stream.h"

#include "vectorised.h"

namespace gr::cardiosep::kernels {

namespace {

// Shared by all the streams that a thread serves.
thread_local simd::floats factors, products;

} // namespace

residual_taps::residual_taps(size_t dilation, size_t look_ahead, const dense_layer& taps)
    : dilation(dilation), look_ahead(look_ahead), channels(taps.inputs / 3), stride(taps.stride),
      bias(taps.bias)
{
    const size_t size = channels * stride;
    const float* const weights = taps.weights.data();
    oldest.assign(weights, weights + size);
    newest.assign(weights + 2 * size, weights + 3 * size);
    with_middle.resize(size);
    without_middle.resize(size);
    for (size_t i = 0; i < size; i++) {
        with_middle[i] = (double(oldest[i]) + newest[i] + weights[size + i]) / 2;
        without_middle[i] = (double(oldest[i]) + newest[i] - weights[size + i]) / 2;
    }
}

residual_stream::residual_stream(const residual_taps& layer)
    : d_layer(&layer), d_past(2 * layer.dilation * layer.stride),
      d_shared(layer.dilation * layer.stride), d_awaited(layer.look_ahead)
{
}

void residual_stream::pass(fifo<float>& frames, bool at_end)
{
    const size_t stride = d_layer->stride;
    if (at_end)
        frames.extend(d_layer->look_ahead * stride);
    const size_t count = frames.size() / stride, too_early = std::min(count, d_awaited);
    vectorised([&] { convolve(frames.data(), count); });
    frames.pop(too_early * stride);
    d_awaited -= too_early;
}

void residual_stream::convolve(float* frames, size_t count)
{
    const residual_taps& layer = *d_layer;
    const size_t stride = layer.stride, half = layer.dilation, ring = 2 * half;
    // Each of the four products has room for all of the frames.
    const size_t part = count * stride;
    float *const in = simd::at_least(factors, 4 * part), *const out =
                                                             simd::at_least(products, 4 * part);
    const auto wrapped = [=](size_t place) { return place < ring ? place : place - ring; };

    size_t earlier = 0, later = 0, place = d_place;
    for (size_t t = 0; t < count; t++, place = wrapped(place + 1)) {
        float *const frame = frames + t * stride, *const oldest = &d_past[place * stride];
        const float* const middle = &d_past[wrapped(place + half) * stride];
        const float* const skipped =
            layer.look_ahead == 0 ? frame
                                  : &d_past[wrapped(place + ring - layer.look_ahead) * stride];
        float* const row = in + stride * (place < half ? earlier++ : 3 * count + later++);
        // The frame is left holding what the skip connection adds.
        if (place < half) {
#pragma omp simd
            for (size_t c = 0; c < stride; c++) {
                const float newest = frame[c];
                row[c] = oldest[c] - newest;
                row[part + c] = newest + middle[c];
                row[2 * part + c] = newest - middle[c];
                frame[c] = skipped[c];
                oldest[c] = newest;
            }
        } else {
#pragma omp simd
            for (size_t c = 0; c < stride; c++) {
                const float newest = frame[c];
                row[c] = newest - oldest[c];
                frame[c] = skipped[c];
                oldest[c] = newest;
            }
        }
    }

    const auto multiply =
        [&](size_t index, const simd::floats& weights, const float* bias, size_t rows) {
            simd::multiply_add({{in + index * part, stride},
                                {weights.data(), stride},
                                {bias, 0},
                                {out + index * part, stride},
                                rows,
                                layer.channels,
                                stride});
        };
    multiply(0, layer.oldest, nullptr, earlier);
    multiply(1, layer.with_middle, layer.bias.data(), earlier);
    multiply(2, layer.without_middle, nullptr, earlier);
    multiply(3, layer.newest, nullptr, later);

    earlier = later = 0, place = d_place;
    for (size_t t = 0; t < count; t++, place = wrapped(place + 1)) {
        float* const frame = frames + t * stride;
        float* const shared = &d_shared[(place < half ? place : place - half) * stride];
        const float* const row = out + stride * (place < half ? earlier++ : 3 * count + later++);
        if (place < half) {
#pragma omp simd
            for (size_t c = 0; c < stride; c++) {
                const float sum = row[c] + row[part + c] + row[2 * part + c];
                frame[c] += sum > 0 ? sum : 0;
                shared[c] = row[part + c] - row[2 * part + c];
            }
        } else {
#pragma omp simd
            for (size_t c = 0; c < stride; c++) {
                const float sum = row[c] + shared[c];
                frame[c] += sum > 0 ? sum : 0;
            }
        }
    }
    d_place = place;
}

} // namespace gr::cardiosep::kernels

#include "residual_stream.h"

#include "vectorised.h"

#include <utility>

namespace gr::cardiosep::kernels {

namespace {

// Shared by all the streams that a thread serves.
thread_local simd::floats factors, products;

} // namespace

residual_taps::residual_taps(size_t dilation, size_t look_ahead, const dense_layer& taps)
    : dilation(dilation), look_ahead(look_ahead), stride(taps.stride)
{
    products.fill({taps.inputs / 3, stride});
    auto& [oldest, with_middle, without_middle, newest] = products;
    const size_t size = oldest.weights.size();
    for (size_t i = 0; i < size; i++) {
        const double first = oldest.weights[i] = taps.weights[i];
        const double last = newest.weights[i] = taps.weights[2 * size + i];
        with_middle.weights[i] = (first + last + taps.weights[size + i]) / 2;
        without_middle.weights[i] = (first + last - taps.weights[size + i]) / 2;
    }
    with_middle.bias = taps.bias;
}

void residual_taps::round_to_16_bits()
{
    for (dense_layer& each : products)
        rounded.emplace_back(std::exchange(each, {}));
}

void residual_taps::multiply(size_t product, const float* in, size_t rows, float* out) const
{
    if (rounded.empty())
        products[product].apply(in, stride, rows, out);
    else
        rounded[product].apply(in, rows, out);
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

    for (size_t index = 0; index < 4; index++)
        layer.multiply(index, in + index * part, index < 3 ? earlier : later, out + index * part);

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

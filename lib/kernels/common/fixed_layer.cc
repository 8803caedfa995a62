#include "fixed_layer.h"

#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t tile_rows = 8;

double step_of(const dense_layer& layer, size_t column, int power)
{
    double sum = 0, greatest = 1e-20;
    for (size_t input = 0; input < layer.inputs; input++) {
        const double size = std::abs(layer.weights[input * layer.stride + column]);
        sum += power == 1 ? size : size * size;
        greatest = std::max(greatest, size);
    }
    const double norm = power == 1 ? sum : std::sqrt(sum);
    return std::max(greatest / INT16_MAX, norm / (UINT16_MAX - layer.inputs)); // rounding adds
}

} // namespace

rounded_weights::rounded_weights(const dense_layer& layer, const place_map& place_of, int power)
    : d_weights(layer.weights.size()), d_scale(layer.stride), d_bias(layer.bias)
{
    std::vector<size_t> inputs(layer.inputs);
    std::iota(inputs.begin(), inputs.end(), 0);
    std::sort(inputs.begin(), inputs.end(), [&](size_t one, size_t other) {
        return place_of(one) < place_of(other);
    });
    for (size_t i = 0; i < inputs.size(); i += 2)
        d_places.push_back(place_of(inputs[i]));
    for (size_t column = 0; column < layer.stride; column++) {
        d_scale[column] = step_of(layer, column, power);
        for (size_t i = 0; i < inputs.size(); i++)
            d_weights[(i / 2 * layer.stride + column) * 2 + i % 2] =
                std::lround(layer.weights[inputs[i] * layer.stride + column] / d_scale[column]);
    }
}

simd::fixed_product rounded_weights::product(simd::rows_of<const simd::fixed> in, size_t rows) const
{
    return {in,
            d_places.data(),
            d_weights.data(),
            d_scale.data(),
            d_bias.data(),
            rows,
            d_places.size(),
            d_scale.size()};
}

// No input passes 15 bits, so no sum can pass 31.
fixed_layer::fixed_layer(const dense_layer& layer, const place_map& place_of)
    : rounded_weights(layer, place_of, 1)
{
}

void fixed_layer::apply(simd::rows_of<const simd::fixed> in,
                        size_t rows,
                        simd::fixed* out,
                        const float* bias) const
{
    simd::fixed_product job = product(in, rows);
    if (bias)
        job.bias = bias;
    simd::multiply_rectified(job, out);
}

// Here it is a row's length that stays within 15 bits, and a sum is at most the product of two
// lengths.
scaled_layer::scaled_layer(const dense_layer& layer)
    : rounded_weights(layer, [](size_t input) { return input; }, 2)
{
}

void scaled_layer::apply(const float* in, size_t rows, float* out) const
{
    constexpr size_t most_rows = 4 * tile_rows;
    thread_local std::vector<simd::fixed, simd::cache_aligned<simd::fixed>> rounded;
    thread_local simd::floats padded;
    const size_t inputs = 2 * d_places.size(), outputs = d_scale.size();
    rounded.resize(std::max(rounded.size(), most_rows * inputs));
    float* const spare = simd::at_least(padded, most_rows * outputs);
    for (size_t first = 0; first < rows; first += most_rows) {
        const size_t count = std::min(most_rows, rows - first),
                     tiled = simd::round_up(count, tile_rows);
        float steps[most_rows] = {}, *const own = out + first * outputs;
        simd::to_scaled({in + first * inputs, inputs}, rounded.data(), count, inputs, steps);
        std::fill_n(rounded.data() + count * inputs, (tiled - count) * inputs, 0);
        simd::multiply_scaled(
            product({rounded.data(), inputs}, tiled), steps, tiled > count ? spare : own);
        if (tiled > count)
            std::copy_n(spare, count * outputs, own);
    }
}

} // namespace gr::cardiosep::kernels

#include "fixed_layer.h"

#include <cmath>
#include <numeric>

namespace gr::cardiosep::kernels {

namespace {

//! The finest step for a column's weights with which no input can make its sum overflow.
double step_of(const dense_layer& layer, size_t column)
{
    double sum = 0, greatest = 1e-20;
    for (size_t input = 0; input < layer.inputs; input++) {
        const double size = std::abs(layer.weights[input * layer.stride + column]);
        sum += size;
        greatest = std::max(greatest, size);
    }
    return std::max(greatest / INT16_MAX, sum / (UINT16_MAX - layer.inputs));
}

} // namespace

fixed_layer::fixed_layer(const dense_layer& layer, const std::function<size_t(size_t)>& place_of)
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
        d_scale[column] = step_of(layer, column);
        for (size_t i = 0; i < inputs.size(); i++)
            d_weights[(i / 2 * layer.stride + column) * 2 + i % 2] =
                std::lround(layer.weights[inputs[i] * layer.stride + column] / d_scale[column]);
    }
}

void fixed_layer::apply(simd::rows_of<const simd::fixed> in,
                        size_t rows,
                        simd::fixed* out,
                        const float* bias) const
{
    simd::multiply_rectified({in,
                              d_places.data(),
                              d_weights.data(),
                              d_scale.data(),
                              bias ? bias : d_bias.data(),
                              out,
                              rows,
                              d_places.size(),
                              d_scale.size()});
}

} // namespace gr::cardiosep::kernels

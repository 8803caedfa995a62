#include "breath_embedding.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t channels = breath_model::channels;
constexpr float fading = 1 - 1 / 100.0f; // of the means, each step

} // namespace

breath_embedding::breath_embedding(const breath_model& model)
    : d_model(&model), d_layers(model.layers.begin(), model.layers.end())
{
}

void breath_embedding::write_inputs(const breath_step& step, float* inputs)
{
    std::fill_n(inputs, breath_model::inputs, 0.0f);
    if (step.lost)
        return;
    d_weight = d_weight * fading + 1;
    std::array<float, breath_bands> level = step.level;
    simd::logarithm(level.data(), level.size());
    for (size_t b = 0; b < breath_bands; b++) {
        // A leap in level, as when sound follows silence, is taken into the mean at once.
        float& mean = d_mean_level[b];
        mean = std::clamp(mean + (level[b] - mean) / d_weight, level[b] - 3, level[b] + 3);
        level[b] = 4 * (level[b] - mean);
    }
    simd::inverse_sinh(level.data(), level.size());
    std::copy(level.begin(), level.end(), inputs);
    const float loudest = *std::max_element(d_mean_level.begin(), d_mean_level.end());
    for (size_t b = 0; b < breath_bands; b++)
        inputs[breath_bands + b] = std::max(d_mean_level[b] - loudest, -3.0f) / 2 + 0.5f;
    inputs[2 * breath_bands] = std::max(step.burst[0], step.burst[1]) / 2;
    inputs[2 * breath_bands + 1] = std::max(step.burst[2], step.burst[3]) / 2;
    inputs[2 * breath_bands + 2] = 1;
}

breath_embedding::traits breath_embedding::push(const breath_step& step)
{
    float inputs[breath_model::inputs];
    write_inputs(step, inputs);
    d_hidden.clear();
    d_model->stem.apply(inputs, 0, 1, d_hidden.grow(channels));
    for (residual_stream& layer : d_layers)
        layer.pass(d_hidden, false);
    traits found{};
    if (step.lost)
        return found;
    d_model->embed.apply(d_hidden.data(), 0, 1, found.data());
    simd::tanh(found.data(), found.size());
    for (size_t k = 0; k < found.size(); k++) {
        d_mean_traits[k] += (found[k] - d_mean_traits[k]) / d_weight;
        found[k] -= d_mean_traits[k];
    }
    return found;
}

} // namespace gr::cardiosep::kernels

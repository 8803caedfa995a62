#include "lung_network.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t channels = lung_model::channels;

} // namespace

lung_network::lung_network(const lung_model& model)
    : d_model(&model), d_layers(model.layers.begin(), model.layers.end())
{
}

void lung_network::push(const lung_step& step)
{
    d_encoder.encode(d_model->encoder, step, d_merged.grow(step_encoder::outputs));
}

void lung_network::read(bool at_end, fifo<step_opinion>& opinions)
{
    size_t steps = waiting_steps();
    d_model->merge.apply_rectified(
        d_merged.data(), step_encoder::outputs, steps, d_hidden.grow(steps * channels));
    d_merged.clear();

    for (size_t layer = 0; layer < d_layers.size(); layer++) {
        d_layers[layer].pass(d_hidden, at_end);
        steps = d_hidden.size() / channels;
        if (layer + 1 == lung_model::early_layers)
            recall(d_hidden.data(), steps);
    }

    const dense_layer& head = d_model->head;
    const float* logits = d_scratch.grow(steps * head.stride);
    head.apply(d_hidden.data(), channels, steps, d_scratch.data());
    for (size_t t = 0; t < steps; t++, logits += head.stride)
        opinions.push({logits[0], logits[1], logits[2]});
    d_hidden.clear();
    d_scratch.clear();
}

void lung_network::recall(float* hidden, size_t steps)
{
    float* const memories = d_scratch.grow(2 * steps * channels);
    float* const recalled = memories + steps * channels;
    for (size_t t = 0; t < steps; t++) {
        d_weight = d_weight * (1 - 1.0f / lung_model::memory_steps) + 1;
        for (size_t c = 0; c < channels; c++)
            memories[t * channels + c] = d_memory[c] +=
                (hidden[t * channels + c] - d_memory[c]) / d_weight;
    }
    d_model->recall.apply_rectified(memories, channels, steps, recalled);
    for (size_t i = 0; i < steps * channels; i++)
        hidden[i] += recalled[i];
    d_scratch.clear();
}

} // namespace gr::cardiosep::kernels

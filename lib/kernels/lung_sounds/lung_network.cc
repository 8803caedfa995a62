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
    d_encoder.encode(*d_model, step, d_merged.grow(lung_model::merged));
}

void lung_network::read(bool at_end, fifo<step_opinion>& opinions)
{
    size_t steps = d_merged.size() / lung_model::merged;
    float* const first = d_layers[0].input.grow(steps * channels);
    d_model->merge.apply(d_merged.data(), lung_model::merged, steps, first);
    for (size_t i = 0; i < steps * channels; i++)
        first[i] = std::max(first[i], 0.0f);
    d_merged.clear();

    for (size_t layer = 0; layer < d_layers.size(); layer++) {
        fifo<float>& output = layer + 1 < d_layers.size() ? d_layers[layer + 1].input : d_hidden;
        if (at_end)
            d_layers[layer].end_input();
        steps = d_layers[layer].advance(output);
        if (layer + 1 == lung_model::early_layers)
            recall(output.data() + output.size() - steps * channels, steps);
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
    d_model->recall.apply(memories, channels, steps, recalled);
    for (size_t i = 0; i < steps * channels; i++)
        hidden[i] += std::max(recalled[i], 0.0f);
    d_scratch.clear();
}

} // namespace gr::cardiosep::kernels

#include "lung_network.h"

#include "kernels/common/vectorised.h"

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
    float* const hidden = d_hidden.grow(steps * channels);
    d_model->merge.apply(d_merged.data(), steps, hidden);
    vectorised([=] {
        std::transform(
            hidden, hidden + steps * channels, hidden, [](float x) { return x > 0 ? x : 0; });
    });
    d_merged.clear();

    for (size_t layer = 0; layer < d_layers.size(); layer++) {
        d_layers[layer].pass(d_hidden, at_end);
        steps = d_hidden.size() / channels;
        if (layer + 1 == lung_model::early_layers)
            vectorised([&] { recall(d_hidden.data(), steps); });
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
        const float weight = d_weight = d_weight * (1 - 1.0f / lung_model::memory_steps) + 1;
#pragma omp simd
        for (size_t c = 0; c < channels; c++)
            memories[t * channels + c] = d_memory[c] +=
                (hidden[t * channels + c] - d_memory[c]) / weight;
    }
    d_model->recall.apply(memories, steps, recalled);
    for (size_t i = 0; i < steps * channels; i++)
        hidden[i] += recalled[i] > 0 ? recalled[i] : 0;
    d_scratch.clear();
}

} // namespace gr::cardiosep::kernels

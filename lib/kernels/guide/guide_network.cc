#include "guide_network.h"

#include "kernels/common/denormals.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t batch = 96;       // frames; keeps a layer's input and output in cache
constexpr size_t longest_gap = 32; // the network bridges shorter silence, as lost packets leave

void start_from_bias(const guide_model::dense& layer, size_t rows, float* out)
{
    for (size_t row = 0; row < rows; row++)
        std::copy(layer.bias.begin(), layer.bias.end(), out + row * layer.stride);
}

void apply(const guide_model::dense& layer, const float* in, size_t stride, size_t rows, float* out)
{
    start_from_bias(layer, rows, out);
    simd::multiply_add(in, stride, rows, layer.inputs, layer.weights.data(), layer.stride, out);
}

cardiac_states softmax(float* scores)
{
    const float top = *std::max_element(scores, scores + 5);
    float sum = 0;
    for (size_t i = 0; i < 5; i++)
        sum += scores[i] = std::exp(scores[i] - top);
    return {scores[0] / sum, scores[1] / sum, scores[2] / sum, scores[3] / sum, scores[4] / sum};
}

} // namespace

guide_network::guide_network(std::shared_ptr<const guide_model> model)
    : d_model(std::move(model)), d_features(d_model->band_centres, d_model->memory_frames),
      d_stride(d_model->stem.stride), d_hidden(d_model->layers.size() + 1),
      d_silent_run(longest_gap)
{
    for (size_t i = 0; i < d_model->layers.size(); i++) {
        const auto& layer = d_model->layers[i];
        d_hidden[i].extend((2 * layer.dilation - layer.look_ahead) * d_stride);
    }
}

void guide_network::push(const bin* frames,
                         size_t count,
                         fifo<float>& masks,
                         fifo<cardiac_states>& states)
{
    const flush_denormals here;
    const size_t inputs = d_model->stem.inputs;
    for (size_t first = 0; first < count; first += batch) {
        const size_t rows = std::min(batch, count - first);
        d_scratch.resize(rows * inputs);
        for (size_t t = 0; t < rows; t++) {
            const bin* const frame = frames + (first + t) * frame_bins;
            d_silent_run = d_features.compute(frame, &d_scratch[t * inputs]) ? 0 : d_silent_run + 1;
            d_is_silence.push(d_silent_run > longest_gap);
        }
        apply(d_model->stem, d_scratch.data(), inputs, rows, d_hidden[0].extend(rows * d_stride));
        for (size_t layer = 0; layer < d_model->layers.size(); layer++)
            advance(layer);
        answer(masks, states);
    }
}

void guide_network::finish(fifo<float>& masks, fifo<cardiac_states>& states)
{
    const flush_denormals here;
    for (size_t layer = 0; layer < d_model->layers.size(); layer++) {
        d_hidden[layer].extend(d_model->layers[layer].look_ahead * d_stride);
        advance(layer);
    }
    answer(masks, states);
}

void guide_network::advance(size_t index)
{
    const auto& layer = d_model->layers[index];
    fifo<float>& in = d_hidden[index];
    const size_t spacing = layer.dilation * d_stride, channels = d_model->channels;
    if (in.size() <= 2 * spacing)
        return;
    const size_t count = in.size() - 2 * spacing, rows = count / d_stride;
    float* const out = d_hidden[index + 1].extend(count);
    start_from_bias(layer.taps, rows, out);
    for (size_t tap = 0; tap < 3; tap++) {
        const float* const weights = &layer.taps.weights[tap * channels * d_stride];
        simd::multiply_add(&in[tap * spacing], d_stride, rows, channels, weights, d_stride, out);
    }
    const float* const skipped = &in[2 * spacing - layer.look_ahead * d_stride];
    for (size_t i = 0; i < count; i++)
        out[i] = skipped[i] + std::max(out[i], 0.0f);
    in.pop(count);
}

void guide_network::answer(fifo<float>& masks, fifo<cardiac_states>& states)
{
    const auto& head = d_model->head;
    const size_t rows = d_hidden.back().size() / d_stride, bands = d_model->band_centres.size();
    d_scratch.resize(rows * head.stride);
    apply(head, d_hidden.back().data(), d_stride, rows, d_scratch.data());
    d_hidden.back().clear();
    for (size_t t = 0; t < rows; t++) {
        float* const scores = &d_scratch[t * head.stride];
        for (size_t b = 0; b < bands; b++)
            scores[b] = 1 / (1 + std::exp(-scores[b]));
        d_features.spread(scores, masks.extend(frame_bins));
        states.push(d_is_silence[t] ? nothing_heard : softmax(scores + bands));
    }
    d_is_silence.pop(rows);
}

} // namespace gr::cardiosep::kernels

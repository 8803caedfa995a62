#include "guide_network.h"

#include "kernels/common/denormals.h"
#include "kernels/common/vectorised.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t batch = 256;        // frames, for each time that the weights are fetched
constexpr size_t features_batch = 8; // their spectra then stay in the first-level cache
constexpr size_t longest_gap = 32;   // the network bridges shorter silence, as lost packets leave

// Shared by all the streams that a thread serves.
thread_local fifo<float> hidden;
thread_local simd::floats head_scores;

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
    : d_model(std::move(model)), d_features(*d_model), d_stride(d_model->stem.stride),
      d_layers(d_model->layers.begin(), d_model->layers.end()), d_silent_run(longest_gap)
{
    if (d_model->attention)
        d_attention.emplace(*d_model->attention);
}

void guide_network::push(const bin* frames, size_t count, guide_answers& answers)
{
    stretch_cutter stretches = std::move(d_stretches); // it outlives the network that it restarts
    stretches.cut(
        count,
        [&](size_t first, size_t length) {
            push_unbroken(frames + first * frame_bins, length, answers);
        },
        [&] {
            finish(answers);
            *this = guide_network(d_model);
        });
    d_stretches = std::move(stretches);
}

void guide_network::push_unbroken(const bin* frames, size_t count, guide_answers& answers)
{
    const flush_denormals here;
    const dense_layer& stem = d_model->stem;
    for (size_t first = 0; first < count; first += batch) {
        const size_t rows = std::min(batch, count - first);
        float* const inputs = d_inputs.grow(rows * stem.inputs);
        for (size_t row = 0; row < rows; row += features_batch)
            d_features.compute(frames + (first + row) * frame_bins,
                               std::min(features_batch, rows - row),
                               inputs + row * stem.inputs,
                               d_audible);
        hidden.clear();
        stem.apply(inputs, stem.inputs, rows, hidden.grow(rows * d_stride));
        pass(false, answers);
    }
}

void guide_network::finish(guide_answers& answers)
{
    const flush_denormals here;
    hidden.clear();
    pass(true, answers);
}

void guide_network::pass(bool at_end, guide_answers& answers)
{
    for (size_t layer = 0; layer < d_layers.size(); layer++) {
        if (d_attention && layer == d_model->attention->before_layer)
            d_attention->apply(hidden.data(), hidden.size() / d_stride);
        d_layers[layer].pass(hidden, at_end);
    }
    if (!hidden.empty())
        answer(answers);
}

void guide_network::answer(guide_answers& answers)
{
    const dense_layer& head = d_model->head;
    const size_t rows = hidden.size() / d_stride, bands = d_model->bands;
    simd::at_least(head_scores, rows * head.stride);
    head.apply(hidden.data(), d_stride, rows, head_scores.data());
    if (d_model->shortcut)
        d_model->shortcut->add_product(
            d_inputs.data(), d_model->stem.inputs, rows, head_scores.data());
    for (size_t t = 0; t < rows; t++) {
        d_silent_run = d_audible[t] ? 0 : d_silent_run + 1;
        float* const scores = &head_scores[t * head.stride + (1 + d_model->models_noise) * bands];
        answers.states.push(d_silent_run > longest_gap ? nothing_heard : softmax(scores));
    }
    d_inputs.pop(rows * d_model->stem.inputs);
    d_audible.pop(rows);

    simd::sigmoid(head_scores.data(), rows * head.stride);
    float* mask = spread(head_scores.data(), rows, answers.heart_masks);
    for (size_t t = 0; t < rows; t++, mask += frame_bins)
        std::fill(mask + guide_bins, mask + frame_bins, 0.0f);
    if (!answers.with_noise)
        return;
    // The network gives the noise's share of what is not heart.
    vectorised([&] {
        for (float* row = head_scores.data(); row < head_scores.data() + rows * head.stride;
             row += head.stride)
#pragma omp simd
            for (size_t b = 0; b < bands; b++)
                row[bands + b] *= 1 - row[b];
    });
    // A voice goes on above the guide's hearing, so the top band speaks for the rest.
    mask = spread(&head_scores[bands], rows, answers.noise_masks);
    vectorised([&] {
        for (size_t t = 0; t < rows; t++, mask += frame_bins)
            std::fill(mask + guide_bins, mask + frame_bins, mask[guide_bins - 1]);
    });
}

//! It leaves the bins above the guide's hearing for the caller to write.
float* guide_network::spread(const float* bands, size_t rows, fifo<float>& masks)
{
    float* const added = masks.grow(rows * frame_bins);
    d_model->spread.apply({bands, d_model->head.stride}, rows, {added, frame_bins});
    return added;
}

} // namespace gr::cardiosep::kernels

#include "guide_attention.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t together = 8; // frames, whose pasts are nearly the same
constexpr size_t overlap = 16; // what they reach beyond the first one's, in whole vectors
constexpr size_t spare_keys = 64;

// Shared by all the streams that a thread serves.
thread_local simd::floats projected, attended, scores;

} // namespace

guide_attention::guide_attention(const guide_model::attention_layer& layer)
    : d_layer(&layer), d_reach(layer.nearest_lag + layer.lags - 1),
      d_key_stride(simd::round_up(d_reach + spare_keys + overlap, 16)),
      d_keys(layer.heads * layer.key_size * d_key_stride)
{
    d_values.extend(d_reach * layer.merge.inputs);
}

void guide_attention::apply(float* hidden, size_t frames)
{
    const guide_model::attention_layer& layer = *d_layer;
    const size_t stride = layer.merge.stride, width = layer.merge.inputs,
                 step = layer.project.stride;
    float* const queries = simd::at_least(projected, frames * step);
    float* const means = simd::at_least(attended, frames * width);
    layer.project.apply(hidden, stride, frames, queries);
    for (size_t first = 0; first < frames; first += together) {
        const size_t count = std::min(together, frames - first);
        const float* const own = queries + first * step;
        remember({own + layer.heads * layer.key_size, step}, count);
        for (size_t head = 0; head < layer.heads; head++)
            attend({own + head * layer.key_size, step},
                   head,
                   count,
                   means + first * width + head * layer.value_size);
        d_first_key += count;
        d_values.pop(count * width);
    }
    for (float* frame = hidden; frame < hidden + frames * stride; frame += stride)
        std::transform(frame, frame + stride, layer.merge.bias.data(), frame, std::plus());
    layer.merge.add_product(means, width, frames, hidden);
}

//! A frame's values follow its keys.
void guide_attention::remember(simd::rows_of<const float> keys, size_t frames)
{
    const size_t parts = d_keys.size() / d_key_stride;
    const size_t passed = d_first_key + frames > spare_keys ? d_first_key : 0;
    d_first_key -= passed;
    for (size_t part = 0; part < parts; part++) {
        float* const row = &d_keys[part * d_key_stride];
        if (passed > 0)
            std::copy_n(row + passed, d_reach, row);
        for (size_t t = 0; t < frames; t++)
            row[d_first_key + d_reach + t] = keys[t][part];
    }
    for (size_t t = 0; t < frames; t++)
        d_values.push(keys[t] + parts, d_layer->merge.inputs);
}

// What lies outside a frame's own lags weighs 0, so its company makes no difference to it.
void guide_attention::attend(simd::rows_of<const float> queries,
                             size_t head,
                             size_t frames,
                             float* out) const
{
    const size_t lags = d_layer->lags, key_size = d_layer->key_size,
                 value_size = d_layer->value_size;
    const size_t width = d_layer->merge.inputs, reached = lags + frames - 1;
    const simd::rows_of<float> weights{simd::at_least(scores, together * (lags + overlap)),
                                       lags + overlap};
    const float* const keys = &d_keys[head * key_size * d_key_stride + d_first_key];
    simd::multiply_add({queries,
                        {keys, d_key_stride},
                        {},
                        weights,
                        frames,
                        key_size,
                        simd::round_up(reached, simd::lanes())});
    float totals[together];
    for (size_t t = 0; t < frames; t++) {
        totals[t] = simd::weigh(weights[t] + t, lags, 1 / std::sqrt(float(key_size)));
        std::fill(weights[t], weights[t] + t, 0.0f);
        std::fill(weights[t] + t + lags, weights[t] + reached, 0.0f);
    }
    simd::multiply_add({{weights.values, weights.stride},
                        {&d_values[head * value_size], width},
                        {},
                        {out, width},
                        frames,
                        reached,
                        value_size});
    for (size_t t = 0; t < frames; t++)
        for (size_t v = 0; v < value_size; v++)
            out[t * width + v] *= 1 / totals[t];
}

} // namespace gr::cardiosep::kernels

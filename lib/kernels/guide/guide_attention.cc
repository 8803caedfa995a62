#include "guide_attention.h"

namespace gr::cardiosep::kernels {

guide_attention::guide_attention(const guide_model::attention_layer& layer)
    : d_layer(&layer), d_reach(layer.nearest_lag + layer.lags - 1), d_key_stride(2 * d_reach),
      d_keys(layer.heads * layer.key_size * d_key_stride)
{
    d_values.extend(d_reach * layer.merge.inputs);
}

void guide_attention::apply(float* hidden, size_t frames)
{
    const guide_model::attention_layer& layer = *d_layer;
    const size_t stride = layer.merge.stride, width = layer.merge.inputs;
    const size_t key_parts = layer.heads * layer.key_size;
    d_projected.resize(frames * layer.project.stride);
    d_attended.resize(frames * width);
    layer.project.apply(hidden, stride, frames, d_projected.data());
    for (size_t t = 0; t < frames; t++) {
        const float* const queries = &d_projected[t * layer.project.stride];
        for (size_t head = 0; head < layer.heads; head++) {
            const simd::memory past{&d_keys[head * layer.key_size * d_key_stride + d_first_key],
                                    &d_values[head * layer.value_size],
                                    layer.lags,
                                    layer.key_size,
                                    d_key_stride,
                                    layer.value_size,
                                    width};
            float* const attended = &d_attended[t * width + head * layer.value_size];
            simd::attend(queries + head * layer.key_size, past, attended);
        }
        remember(queries + key_parts, queries + 2 * key_parts);
        for (size_t c = 0; c < stride; c++)
            hidden[t * stride + c] += layer.merge.bias[c];
    }
    layer.merge.add_product(d_attended.data(), width, frames, hidden);
}

void guide_attention::remember(const float* keys, const float* values)
{
    const bool at_end = ++d_first_key == d_reach;
    for (float* row = d_keys.data(); row < d_keys.data() + d_keys.size(); row += d_key_stride) {
        row[d_first_key + d_reach - 1] = *keys++;
        if (at_end)
            std::copy_n(row + d_reach, d_reach, row);
    }
    d_first_key %= d_reach;
    d_values.pop(d_layer->merge.inputs);
    d_values.push(values, d_layer->merge.inputs);
}

} // namespace gr::cardiosep::kernels

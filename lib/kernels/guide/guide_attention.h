#pragma once

#include "guide_model.h"
#include "kernels/common/fifo.h"

namespace gr::cardiosep::kernels {

//! The guide's attention over the last few beats: what was heard at this point of earlier cycles.
class guide_attention
{
public:
    //! The layer must outlive this.
    explicit guide_attention(const guide_model::attention_layer& layer);

    //! Adds to each frame of the hidden state the values that it attends to.
    void apply(float* hidden, size_t frames);

private:
    void remember(simd::rows_of<const float> keys, size_t frames);
    void attend(simd::rows_of<const float> queries, size_t head, size_t frames, float* out) const;

    const guide_model::attention_layer* d_layer;
    size_t d_reach, d_key_stride, d_first_key = 0;
    std::vector<float> d_keys; // a row along time for each part of a key
    fifo<float> d_values;
};

} // namespace gr::cardiosep::kernels

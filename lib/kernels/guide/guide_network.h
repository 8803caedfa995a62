#pragma once

#include "cardiac_states.h"
#include "guide_features.h"

#include <memory>

namespace gr::cardiosep::kernels {

//! Streams frames through the guide. The output is the same however the input is cut.
class guide_network
{
public:
    static constexpr size_t frame_bins = guide_fft_size / 2;

    explicit guide_network(std::shared_ptr<const guide_model> model);

    //! Appends a mask of frame_bins values and the states of each frame whose look-ahead is in.
    void push(const bin* frames, size_t count, fifo<float>& masks, fifo<cardiac_states>& states);
    //! Appends those of the remaining frames.
    void finish(fifo<float>& masks, fifo<cardiac_states>& states);

private:
    void advance(size_t layer);
    void answer(fifo<float>& masks, fifo<cardiac_states>& states);

    std::shared_ptr<const guide_model> d_model;
    guide_features d_features;
    size_t d_stride;
    std::vector<fifo<float>> d_hidden; // the input of each layer, then of the head
    simd::floats d_scratch;
    fifo<char> d_is_silence;
    size_t d_silent_run;
};

} // namespace gr::cardiosep::kernels

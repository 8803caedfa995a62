#pragma once

#include "cardiac_states.h"
#include "guide_attention.h"
#include "guide_features.h"
#include "kernels/common/breaks.h"

#include <memory>

namespace gr::cardiosep::kernels {

//! What the guide says of each frame. A mask has a value for each of the frame's bins.
struct guide_answers {
    bool with_noise = false; //!< only for a model that has noise masks
    fifo<float> heart_masks, noise_masks;
    fifo<cardiac_states> states;
};

//! Streams frames through the guide. The output is the same however the input is cut.
class guide_network
{
public:
    static constexpr size_t frame_bins = guide_fft_size / 2;

    explicit guide_network(std::shared_ptr<const guide_model> model);

    //! In frames, before they come. The network starts afresh after it.
    void note_break(const span& run) { d_stretches.note_break(run); }
    //! Appends the answers for each frame whose look-ahead is in.
    void push(const bin* frames, size_t count, guide_answers& answers);
    //! Appends those of the remaining frames.
    void finish(guide_answers& answers);

private:
    void push_unbroken(const bin* frames, size_t count, guide_answers& answers);
    void pass(bool at_end, guide_answers& answers);
    void answer(guide_answers& answers);
    float* spread(const float* bands, size_t rows, fifo<float>& masks);

    std::shared_ptr<const guide_model> d_model;
    guide_features d_features;
    std::optional<guide_attention> d_attention;
    size_t d_stride;
    std::vector<residual_stream> d_layers;
    fifo<float> d_inputs; // of the frames that have no answer yet
    fifo<char> d_audible; // likewise
    size_t d_silent_run;
    stretch_cutter d_stretches;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include "kernels/common/spans.h"
#include "kernels/guide/cardiac_states.h"
#include "lung_features.h"

namespace gr::cardiosep::kernels {

//! What is known of a step, besides its features.
struct step_facts {
    uint64_t first_frame;
    size_t lost, audible; //!< frames
    bool is_a_trace;
    step_tones tones;
};

//! Pairs the guide's frames with its masks, and gathers their features into steps.
class lung_front
{
public:
    explicit lung_front(bool with_noise) : d_with_noise(with_noise) {}

    //! Each takes whole frames, with guide_fft_size / 2 values in each.
    void push_frames(const bin* frames, size_t count) { keep_heard(frames, count, d_frames); }
    void push_heart_masks(const float* masks, size_t count)
    {
        keep_heard(masks, count, d_heart_masks);
    }
    void push_noise_masks(const float* masks, size_t count)
    {
        keep_heard(masks, count, d_noise_masks);
    }

    size_t waiting_frames() const { return d_frames.size() / guide_bins - d_filled; }
    size_t waiting_heart_masks() const { return d_heart_masks.size() / guide_bins - d_filled; }
    size_t waiting_noise_masks() const
    {
        return d_with_noise ? d_noise_masks.size() / guide_bins - d_filled : 0;
    }

    enum class outcome { starved, frame, step, in_break };
    //! Takes the next frame. After `step`, latest_step() and latest_facts() are whole.
    outcome take_frame();
    const lung_step& latest_step() const { return d_step; }
    const step_facts& latest_facts() const { return d_facts; }
    uint64_t frames_taken() const { return d_taken; }
    //! Once an input has ended, what the others bring can never be paired.
    void drop_waiting() { drop(SIZE_MAX / guide_bins); }

    span_list lost, breaks, traces; //!< in frames

private:
    template <typename T>
    static void keep_heard(const T* values, size_t count, fifo<T>& kept)
    {
        for (size_t t = 0; t < count; t++)
            kept.push(values + t * guide_fft_size / 2, guide_bins);
    }

    void add_to_step();
    void drop(size_t frames);

    bool d_with_noise, d_was_lost = false;
    fifo<bin> d_frames;
    fifo<float> d_heart_masks, d_noise_masks;
    lung_features d_features;
    lung_step d_step;
    step_facts d_facts{};
    std::array<bool, step_frames> d_is_spoilt{};
    size_t d_filled = 0; // frames of the next step, which stay in the queues until it is whole
    uint64_t d_taken = 0;
};

} // namespace gr::cardiosep::kernels

#pragma once

#include "lung_features.h"
#include "lung_model.h"

namespace gr::cardiosep::kernels {

//! The frames of one step of 64 ms.
using lung_step = std::array<lung_frame, lung_model::step_frames>;

//! The network's first layers. They look back a little, and never ahead.
class step_encoder
{
public:
    //! Writes lung_model::merged values.
    void encode(const lung_model& model, const lung_step& step, float* merged);

private:
    float* encode_tones(const lung_model& model, const lung_step& step, float* merged);
    float* encode_pulses(const lung_model& model,
                         const lung_step& step,
                         const float* levels,
                         float* merged);

    static constexpr size_t rows = lung_frame::rows,
                            moments = lung_model::step_frames * lung_frame::moments;

    // The inputs of the layers, the oldest first. The first tones have a row of zeros below them.
    float d_first_tones[4][(1 + rows / 2) * lung_model::tone_channels[0]] = {};
    float d_second_tones[2][rows / 4 * lung_model::tone_channels[1]] = {};
    float d_pulses[6 + moments][lung_frame::bands] = {};
    float d_first_pulses[2 + moments / 2][lung_model::pulse_channels] = {};
};

} // namespace gr::cardiosep::kernels

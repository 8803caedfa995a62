#pragma once

#include "kernels/common/fixed_layer.h"
#include "kernels/common/weights_reader.h"
#include "lung_frame.h"

namespace gr::cardiosep::kernels {

/*!
 * The network's first layers. They look back a little, and never ahead.
 *
 * They are most of its work, so they run in 16 bits. Their values stay within about 11.
 */
class step_encoder
{
public:
    static constexpr size_t tone_channels[] = {16, 32, 32}, pulse_channels = 48;
    static constexpr size_t groups = 4, outputs = 288; //!< of tones by frequency; and all

    struct weights {
        weights() = default;
        explicit weights(weights_reader& in);

        fixed_layer tones[3], pulses[2];
        dense_layer levels; //!< to the second pulse layer's bias
    };

    void encode(const weights& layers, const lung_step& step, float* out);

private:
    float* encode_tones(const weights& layers, const lung_step& step, float* out);
    float*
    encode_pulses(const weights& layers, const lung_step& step, const float* levels, float* out);

    static constexpr size_t rows = lung_frame::rows, moments = step_frames * lung_frame::moments;
    // A plane has a zero before its rows, and one after them; the first tones have a row before.
    static constexpr size_t plane_size = rows + 2, first_size = (1 + rows / 2) * tone_channels[0],
                            second_size = rows / 4 * tone_channels[1];

    // The inputs of the layers, the oldest first.
    simd::fixed d_planes[step_frames][lung_frame::planes * plane_size] = {};
    alignas(64) simd::fixed d_first_tones[4][first_size] = {};
    simd::fixed d_second_tones[2][second_size] = {};
    simd::fixed d_first_pulses[2 + moments / 2][pulse_channels] = {};
    simd::fixed d_pulses[6 + moments][lung_frame::bands] = {};
};

} // namespace gr::cardiosep::kernels

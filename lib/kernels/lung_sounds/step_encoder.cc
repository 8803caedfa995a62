#include "step_encoder.h"

#include "kernels/common/vectorised.h"

#include <cstring>

namespace gr::cardiosep::kernels {

namespace {

//! A layer over `times` spectra that are `spacing` apart, with `width` inputs in each.
fixed_layer
read_layer(weights_reader& in, size_t times, size_t spacing, size_t width, size_t outputs)
{
    return {in.dense(times * width, outputs),
            [=](size_t input) { return input / width * spacing + input % width; }};
}

//! Writes the mean of each group of rows, and then the greatest of all. Returns their end.
template <size_t Groups, size_t Rows, size_t Channels>
float* pool(const simd::fixed (&values)[Rows][Channels], float* out)
{
    constexpr size_t members = Rows / Groups;
#pragma omp simd simdlen(16)
    for (size_t c = 0; c < Channels; c++) {
        int greatest = 0;
#pragma GCC unroll 8
        for (size_t group = 0; group < Groups; group++) {
            int sum = 0;
#pragma GCC unroll 8
            for (size_t row = group * members; row < (group + 1) * members; row++) {
                sum += values[row][c];
                greatest = std::max<int>(greatest, values[row][c]);
            }
            out[group * Channels + c] = sum / (members * simd::fixed_one);
        }
        out[Groups * Channels + c] = greatest / simd::fixed_one;
    }
    return out + (Groups + 1) * Channels;
}

//! Moves the last `kept` rows to the front.
template <size_t Rows, size_t Size>
void keep_last(simd::fixed (&values)[Rows][Size], size_t kept)
{
    std::memcpy(values, values + Rows - kept, kept * sizeof values[0]);
}

} // namespace

// In the file, a layer's inputs run by time, frequency and channel.
step_encoder::weights::weights(weights_reader& in)
{
    constexpr size_t planes = lung_frame::planes, heard = 4; // rows, by the first layer
    tones[0] = {in.dense(2 * heard * planes, tone_channels[0]), [](size_t input) {
                    const size_t time = input / (heard * planes), row = input / planes % heard;
                    return (time * planes + input % planes) * plane_size + row;
                }};
    tones[1] = read_layer(in, 4, first_size, 3 * tone_channels[0], tone_channels[1]);
    tones[2] = read_layer(in, 2, second_size, 2 * tone_channels[1], tone_channels[2]);
    pulses[0] = read_layer(in, 1, 0, 8 * lung_frame::bands, pulse_channels);
    const dense_layer second = in.dense(4 * pulse_channels, pulse_channels);
    pulses[1] = {second, [](size_t input) { return input; }};
    levels = in.dense(step_frames * lung_frame::bands, pulse_channels);
    for (size_t c = 0; c < pulse_channels; c++)
        levels.bias[c] += second.bias[c];
}

void step_encoder::encode(const weights& layers, const lung_step& step, float* out)
{
    float levels[step_frames * lung_frame::bands];
    for (size_t t = 0; t < step.size(); t++)
        std::memcpy(levels + t * lung_frame::bands, step[t].levels, sizeof step[t].levels);
    out = vectorised(
        [&] { return encode_pulses(layers, step, levels, encode_tones(layers, step, out)); });
    std::memcpy(out, levels, sizeof levels);
}

// Each layer has an output at each second row of its input.
float* step_encoder::encode_tones(const weights& layers, const lung_step& step, float* out)
{
    constexpr auto& channels = tone_channels;
    for (size_t t = 0; t < step.size(); t++)
        simd::to_fixed(
            {step[t].tones[0], rows}, {d_planes[t] + 1, plane_size}, lung_frame::planes, rows);
    keep_last(d_first_tones, 2);
    keep_last(d_second_tones, 1);
    for (size_t half = 0; half < 2; half++)
        layers.tones[0].apply(
            {d_planes[2 * half], 2}, rows / 2, d_first_tones[2 + half] + channels[0]);
    layers.tones[1].apply({d_first_tones[0], 2 * channels[0]}, rows / 4, d_second_tones[1]);
    alignas(64) simd::fixed third[rows / 8][channels[2]];
    layers.tones[2].apply({d_second_tones[0], 2 * channels[1]}, rows / 8, third[0]);
    return pool<groups>(third, out);
}

float* step_encoder::encode_pulses(const weights& layers,
                                   const lung_step& step,
                                   const float* levels,
                                   float* out)
{
    constexpr size_t of_a_frame = lung_frame::moments * lung_frame::bands;
    keep_last(d_pulses, 6);
    keep_last(d_first_pulses, 2);
    simd::to_fixed({step[0].pulses[0], sizeof(lung_frame) / sizeof(float)},
                   {d_pulses[6], of_a_frame},
                   step_frames,
                   of_a_frame);
    alignas(64) float bias[pulse_channels];
    alignas(64) simd::fixed second[moments / 4][pulse_channels];
    layers.levels.apply(levels, 0, 1, bias);
    layers.pulses[0].apply({d_pulses[0], 2 * lung_frame::bands}, moments / 2, d_first_pulses[2]);
    layers.pulses[1].apply({d_first_pulses[0], 2 * pulse_channels}, moments / 4, second[0], bias);
    return pool<1>(second, out);
}

} // namespace gr::cardiosep::kernels

#include "step_encoder.h"

#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

namespace {

//! A rectified convolution over `Times` spectra, with an output at each second row of them.
template <size_t Times, size_t Size>
void convolve(const dense_layer& layer,
              const float (*spectra)[Size],
              size_t channels,
              size_t outputs,
              float* out)
{
    layer.convolve(spectra[0], 2 * channels, Times, Size, outputs, out);
}

//! Writes the mean of each group of rows, and then the greatest of all. Returns their end.
template <size_t Rows, size_t Channels>
float* pool(const float (&values)[Rows][Channels], size_t groups, float* out)
{
    float* const greatest = out + groups * Channels;
    std::fill(out, greatest + Channels, 0.0f);
    const float share = float(groups) / Rows;
    for (size_t row = 0; row < Rows; row++) {
        float* const mean = out + row * groups / Rows * Channels;
#pragma omp simd
        for (size_t c = 0; c < Channels; c++) {
            mean[c] += values[row][c] * share;
            greatest[c] = values[row][c] > greatest[c] ? values[row][c] : greatest[c];
        }
    }
    return greatest + Channels;
}

//! Moves the last `kept` rows to the front.
template <size_t Rows, size_t Size>
void keep_last(float (&values)[Rows][Size], size_t kept)
{
    std::memcpy(values, values + Rows - kept, kept * sizeof values[0]);
}

} // namespace

void step_encoder::encode(const lung_model& model, const lung_step& step, float* merged)
{
    float levels[lung_model::step_frames * lung_frame::bands];
    for (size_t t = 0; t < step.size(); t++)
        std::memcpy(levels + t * lung_frame::bands, step[t].levels, sizeof step[t].levels);
    merged = vectorised(
        [&] { return encode_pulses(model, step, levels, encode_tones(model, step, merged)); });
    std::memcpy(merged, levels, sizeof levels);
}

float* step_encoder::encode_tones(const lung_model& model, const lung_step& step, float* merged)
{
    constexpr size_t planes = lung_frame::planes;
    constexpr auto& channels = lung_model::tone_channels;
    float padded[lung_model::step_frames][(rows + 2) * planes] = {}, third[rows / 8][channels[2]];
    for (size_t t = 0; t < step.size(); t++)
        std::memcpy(padded[t] + planes, step[t].tones, sizeof step[t].tones);
    keep_last(d_first_tones, 2);
    keep_last(d_second_tones, 1);
    for (size_t half = 0; half < 2; half++)
        convolve<2>(model.tone_layers[0],
                    padded + 2 * half,
                    planes,
                    rows / 2,
                    d_first_tones[2 + half] + channels[0]);
    convolve<4>(model.tone_layers[1], d_first_tones, channels[0], rows / 4, d_second_tones[1]);
    convolve<2>(model.tone_layers[2], d_second_tones, channels[1], rows / 8, third[0]);
    return pool(third, lung_model::groups, merged);
}

float* step_encoder::encode_pulses(const lung_model& model,
                                   const lung_step& step,
                                   const float* levels,
                                   float* merged)
{
    constexpr size_t channels = lung_model::pulse_channels;
    keep_last(d_pulses, 6);
    keep_last(d_first_pulses, 2);
    for (size_t t = 0; t < step.size(); t++)
        std::memcpy(d_pulses + 6 + t * lung_frame::moments, step[t].pulses, sizeof step[t].pulses);
    model.pulse_layers[0].apply_rectified(
        d_pulses[0], 2 * lung_frame::bands, moments / 2, d_first_pulses[2]);
    alignas(64) float second[moments / 4][channels], by_level[channels];
    model.pulse_levels.apply(levels, 0, 1, by_level);
    const dense_layer& layer = model.pulse_layers[1];
    std::transform(by_level, by_level + channels, layer.bias.data(), by_level, std::plus());
    simd::product job = layer.product(d_first_pulses[0], 2 * channels, moments / 4, second[0]);
    job.start = {by_level, 0};
    job.rectifies = true;
    simd::multiply_add(job);
    return pool(second, 1, merged);
}

} // namespace gr::cardiosep::kernels

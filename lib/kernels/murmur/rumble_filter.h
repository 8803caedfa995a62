#pragma once

#include <cstddef>

namespace gr::cardiosep::kernels {

/*!
 * A Butterworth high-pass filter of the second order. What is not finite counts as zero.
 *
 * It gives what a biquad does, but a vector at a time: each output comes from those 16 and 32
 * samples earlier, and zeros cancel the poles which that adds (Parhi and Messerschmitt, 1989).
 */
class rumble_filter
{
public:
    //! `corner` is a share of the sample rate.
    explicit rumble_filter(double corner);

    void process(const float* in, size_t count, float* out);

private:
    static constexpr size_t doublings = 4, stride = 1 << doublings, past = 2 * stride;
    static constexpr size_t most = 1024; // samples at a time

    void filter(const float* in, size_t count, float* out);

    float d_gain;
    float d_a1[doublings + 1], d_a2[doublings + 1]; // of the poles, their squares, and so on
    float d_inputs[past] = {}, d_outputs[past] = {};
};

} // namespace gr::cardiosep::kernels

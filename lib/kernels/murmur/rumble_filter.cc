#include "rumble_filter.h"

#include "kernels/common/checks.h"
#include "kernels/common/vectorised.h"

#include <algorithm>

namespace gr::cardiosep::kernels {

rumble_filter::rumble_filter(double corner)
{
    const double k = std::tan(M_PI * corner), gain = 1 / (1 + M_SQRT2 * k + k * k);
    double a1 = 2 * (k * k - 1) * gain, a2 = (1 - M_SQRT2 * k + k * k) * gain;
    d_gain = gain;
    for (size_t i = 0; i <= doublings; i++, a1 = 2 * a2 - a1 * a1, a2 *= a2) {
        d_a1[i] = a1;
        d_a2[i] = a2;
    }
}

void rumble_filter::process(const float* in, size_t count, float* out)
{
    for (size_t done = 0; done < count; done += most)
        vectorised([&] { filter(in + done, std::min(most, count - done), out + done); });
}

void rumble_filter::filter(const float* in, size_t count, float* out)
{
    // Whole vectors throughout, so that each sample is rounded alike however the stream is cut.
    alignas(64) float stages[2][2 * past + most];
    float *from = stages[0] + past, *to = stages[1] + past;
    const long end = past + simd::round_up(count, stride);
    std::fill_n(stages[0], past, 0.0f);
    std::fill_n(stages[1], past, 0.0f);
    std::copy_n(d_inputs, past, from);
    std::fill(from + past + count, from + end, 0.0f);
    std::transform(in, in + count, from + past, [](float x) { return is_audio(x) ? x : 0; });
    std::copy_n(from + count, past, d_inputs);

#pragma omp simd
    for (long n = 0; n < end; n++) // from the steps, so that a constant gives exact zeros
        to[n] = d_gain * ((from[n] - from[n - 1]) - (from[n - 1] - from[n - 2]));
    for (long i = 0, lag = 1; i < long(doublings); i++, lag *= 2) {
        std::swap(from, to);
        const float a1 = d_a1[i], a2 = d_a2[i];
#pragma omp simd
        for (long n = 0; n < end; n++)
            to[n] = from[n] - a1 * from[n - lag] + a2 * from[n - 2 * lag];
    }
    std::copy_n(d_outputs, past, to);
    const float a1 = d_a1[doublings], a2 = d_a2[doublings];
#pragma omp simd safelen(16)
    for (long n = past; n < end; n++)
        to[n] = to[n] - a2 * to[n - past] - a1 * to[n - stride];
    std::copy_n(to + count, past, d_outputs);
    std::copy_n(to + past, count, out);
}

} // namespace gr::cardiosep::kernels

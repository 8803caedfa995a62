#include "conditioner.h"

#include "kernels/common/checks.h"

namespace gr::cardiosep::kernels {

void conditioner::process(const float* in, size_t count, float* out, flawed_runs& flawed)
{
    d_stretches.cut(
        count,
        [&](size_t first, size_t length) { condition(in + first, length, out + first, flawed); },
        [&] {
            d_without_offset = offset_remover(d_sample_rate);
            d_clipping = clip_detector(d_sample_rate);
        });
}

void conditioner::condition(const float* in, size_t count, float* out, flawed_runs& flawed)
{
    // Copies, which the compiler can keep in registers while it writes to `out`.
    offset_remover without_offset = d_without_offset;
    clip_detector clipping = d_clipping;
    size_t surveyed = 0;
    for (size_t n = 0; n < count; n++) {
        const uint64_t position = d_position + n;
        out[n] = 0;
        if (!is_audio(in[n])) {
            if (n > 0 && !is_audio(in[n - 1]))
                flawed.invalid[flawed.invalid.size() - 1].length++;
            else
                flawed.invalid.push({position, 1});
        } else if (d_lost.covers(position)) {
            d_survey.add(in + surveyed, n - surveyed);
            surveyed = n + 1;
        } else {
            out[n] = without_offset(in[n]);
            // The stretch has gone by, so the next is marked: 20 ms late, with no delay.
            if (clipping(in[n]))
                flawed.clipped.push({position, clipping.stretch()});
        }
    }
    d_survey.add(in + surveyed, count - surveyed);
    d_zeros.push(in, count);
    d_traces.push(out, count, d_position, flawed.trace);
    d_position += count;
    d_without_offset = without_offset;
    d_clipping = clipping;
}

std::vector<std::string> conditioner::warnings() const
{
    std::vector<std::string> found = d_survey.warnings();
    if (d_traces.is_mostly_a_trace())
        found.push_back(
            "The signal has next to nothing in the band of heart sounds. It is like an ECG or a "
            "pulse trace, which has no S1 or S2: choose the channel with the sound.");
    return found;
}

} // namespace gr::cardiosep::kernels

#include "conditioner.h"

#include "kernels/common/checks.h"

namespace gr::cardiosep::kernels {

void conditioner::process(
    const float* in, size_t count, float* out, fifo<span>& invalid, fifo<span>& clipped)
{
    d_stretches.cut(
        count,
        [&](size_t first, size_t length) {
            condition(in + first, length, out + first, invalid, clipped);
        },
        [&] {
            d_without_offset = offset_remover(d_sample_rate);
            d_clipping = clip_detector(d_sample_rate);
        });
}

void conditioner::condition(
    const float* in, size_t count, float* out, fifo<span>& invalid, fifo<span>& clipped)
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
                invalid[invalid.size() - 1].length++;
            else
                invalid.push({position, 1});
        } else if (d_lost.covers(position)) {
            d_survey.add(in + surveyed, n - surveyed);
            surveyed = n + 1;
        } else {
            out[n] = without_offset(in[n]);
            // The stretch has gone by, so the next is marked: 20 ms late, with no delay.
            if (clipping(in[n]))
                clipped.push({position, clipping.stretch()});
        }
    }
    d_survey.add(in + surveyed, count - surveyed);
    d_zeros.push(in, count);
    d_position += count;
    d_without_offset = without_offset;
    d_clipping = clipping;
}

} // namespace gr::cardiosep::kernels

#include "conditioner.h"

#include "kernels/common/checks.h"
#include "kernels/common/denormals.h"
#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

namespace {

bool is_all_audio(const float* samples, size_t count)
{
    int flawed = 0;
    for (size_t n = 0; n < count; n++)
        flawed |= !is_audio(samples[n]);
    return !flawed;
}

} // namespace

void conditioner::process(const float* in, size_t count, float* out, flawed_runs& flawed)
{
    const flush_denormals while_the_filter_rings_out;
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
    size_t surveyed = 0;
    for (size_t n = 0; n < count;) {
        const size_t end = n + std::min(count - n, d_clipping.room());
        if (!d_lost.touches({d_position + n, end - n}) &&
            vectorised([=] { return is_all_audio(in + n, end - n); })) {
            take_sound(in + n, end - n, out + n, d_position + n, flawed);
            n = end;
        }
        for (; n < end; n++) {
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
                take_sound(in + n, 1, out + n, position, flawed);
            }
        }
    }
    d_survey.add(in + surveyed, count - surveyed);
    d_zeros.push(in, count);
    d_traces.push(out, count, d_position, flawed.trace);
    d_position += count;
}

void conditioner::take_sound(
    const float* in, size_t count, float* out, uint64_t position, flawed_runs& flawed)
{
    const bool was_clipped = vectorised([&] {
        d_without_offset.process(in, count, out);
        return d_clipping.push(in, out, count);
    });
    // The stretch has gone by, so the next is marked: 20 ms late, with no delay.
    if (was_clipped)
        flawed.clipped.push({position + count - 1, d_clipping.stretch()});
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

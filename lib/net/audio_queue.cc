#include "audio_queue.h"

#include <algorithm>

namespace gr::cardiosep::net {

void audio_queue::push_gap(uint64_t length)
{
    if (length > 0) {
        d_runs.push({length, true});
        d_samples_pushed += length;
        d_gap_samples_pushed += length;
    }
}

std::optional<stream_break> audio_queue::take_break()
{
    if (d_breaks.empty() || d_breaks[0].first >= d_samples_read)
        return std::nullopt;
    const stream_break next = d_breaks[0];
    d_breaks.pop(1);
    return next;
}

audio_queue::piece audio_queue::read(float* out, size_t most)
{
    if (empty() || most == 0) {
        return {};
    }
    const run current = d_runs[0];
    piece result;
    result.samples = std::min<uint64_t>(most, current.length - d_read_of_run);
    if (current.is_gap) {
        std::fill_n(out, result.samples, 0);
        result.gap_length = d_read_of_run == 0 ? current.length : 0;
    } else {
        std::copy_n(d_samples.data(), result.samples, out);
        d_samples.pop(result.samples);
    }

    d_samples_read += result.samples;
    d_read_of_run += result.samples;
    if (d_read_of_run == current.length) {
        d_read_of_run = 0;
        d_runs.pop(1);
    }
    return result;
}

} // namespace gr::cardiosep::net

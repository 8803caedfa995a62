#include "audio_queue.h"

#include <algorithm>

namespace gr::cardiosep::net {

audio_queue::audio_queue(size_t expected_samples)
{
    d_samples.reserve(expected_samples);
    d_runs.reserve(1024);
}

void audio_queue::push_sample(int16_t sample)
{
    if (empty() || d_runs.back().is_gap) {
        d_runs.push_back({0, false});
    }
    ++d_runs.back().length;
    d_samples.push_back(sample);
    ++d_samples_pushed;
}

void audio_queue::push_gap(uint64_t length)
{
    if (length > 0) {
        d_runs.push_back({length, true});
        d_samples_pushed += length;
        d_gap_samples_pushed += length;
    }
}

audio_queue::piece audio_queue::read(int16_t* out, size_t most)
{
    if (empty() || most == 0) {
        return {};
    }
    const run current = d_runs[d_next_run];
    piece result;
    result.samples = std::min<uint64_t>(most, current.length - d_read_of_run);
    if (current.is_gap) {
        std::fill_n(out, result.samples, 0);
        result.gap_length = d_read_of_run == 0 ? current.length : 0;
    } else {
        std::copy_n(d_samples.data() + d_next_sample, result.samples, out);
        d_next_sample += result.samples;
    }

    d_read_of_run += result.samples;
    if (d_read_of_run == current.length) {
        d_read_of_run = 0;
        ++d_next_run;
    }
    if (empty()) {
        d_runs.clear();
        d_samples.clear();
        d_next_run = d_next_sample = 0;
    }
    return result;
}

} // namespace gr::cardiosep::net

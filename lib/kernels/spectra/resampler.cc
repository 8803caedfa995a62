#include "resampler.h"

#include <mutex>
#include <soxr.h>
#include <stdexcept>
#include <string>

namespace gr::cardiosep::kernels {

namespace {

// Those of libsoxr's medium quality, against the lower of the two rates.
constexpr double cutoff_share = 0.47897, sharp_reach_samples = 79.25;
constexpr double gentle_reach_samples = 3.6;

using designs = std::vector<polyphase_filter::design>;

//! The sharp filter is long, so it runs at no more than a few times the lower rate.
designs stages_between(long from, long to)
{
    const long lower = std::min(from, to), middle = 2 * lower;
    const double cutoff_hz = cutoff_share * lower, sharp_s = sharp_reach_samples / lower,
                 gentle_s = gentle_reach_samples / lower;
    if (from > 2 * middle)
        return {{from, middle, double(lower), gentle_s}, {middle, to, cutoff_hz, sharp_s}};
    if (to > 2 * middle)
        return {{from, middle, cutoff_hz, sharp_s}, {middle, to, double(lower), gentle_s}};
    return {{from, to, cutoff_hz, sharp_s}};
}

void check(soxr_error_t error)
{
    if (error)
        throw std::runtime_error(std::string("resampler: ") + error);
}

} // namespace

resampler::resampler(double input_rate, double output_rate)
    : d_ratio(output_rate / input_rate), d_soxr(nullptr, soxr_delete)
{
    if (input_rate == output_rate)
        return;
    if (input_rate == long(input_rate) && output_rate == long(output_rate) &&
        std::min(input_rate, output_rate) > 0) {
        const designs stages = stages_between(input_rate, output_rate);
        if (std::all_of(stages.begin(),
                        stages.end(),
                        std::mem_fn(&polyphase_filter::design::is_practical))) {
            d_stages = std::vector<polyphase_filter>(stages.begin(), stages.end());
            return;
        }
    }
    // soxr sets up shared tables on first use.
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    // The smallest transforms that soxr allows, for the least delay.
    soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
    runtime.log2_min_dft_size = runtime.log2_large_dft_size = 8;
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_MQ, 0);
    soxr_error_t error = nullptr;
    d_soxr.reset(soxr_create(input_rate, output_rate, 1, &error, nullptr, &quality, &runtime));
    check(error);
}

void resampler::push(const float* samples, size_t count, fifo<float>& out)
{
    d_taken += count;
    if (!d_stages.empty())
        filter(samples, count, out);
    else if (!d_soxr)
        out.push(samples, count);
    else if (count > 0)
        convert(samples, count, out);
}

void resampler::finish(fifo<float>& out)
{
    if (d_stages.empty())
        return convert(nullptr, 0, out);
    const uint64_t length = d_taken * d_ratio + 0.5, given = d_made;
    fifo<float> rest;
    for (const float silence[64] = {}; d_made < length;)
        filter(silence, std::size(silence), rest);
    out.push(rest.data(), length - std::min(given, length));
}

void resampler::filter(const float* samples, size_t count, fifo<float>& out)
{
    const size_t waiting = out.size();
    d_stages[0].input().push(samples, count);
    for (size_t stage = 0; stage < d_stages.size(); stage++)
        d_stages[stage].run(stage + 1 < d_stages.size() ? d_stages[stage + 1].input() : out);
    d_made += out.size() - waiting;
}

void resampler::convert(const float* samples, size_t count, fifo<float>& out)
{
    float piece[4096];
    size_t made = std::size(piece);
    while (d_soxr && (count > 0 || made == std::size(piece))) {
        size_t used = 0;
        check(soxr_process(d_soxr.get(), samples, count, &used, piece, std::size(piece), &made));
        out.push(piece, made);
        samples += used;
        count -= used;
    }
}

} // namespace gr::cardiosep::kernels

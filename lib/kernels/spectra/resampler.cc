#include "resampler.h"

#include <mutex>
#include <soxr.h>
#include <stdexcept>
#include <string>

namespace gr::cardiosep::kernels {

namespace {

void check(soxr_error_t error)
{
    if (error)
        throw std::runtime_error(std::string("resampler: ") + error);
}

} // namespace

resampler::resampler(double input_rate, double output_rate) : d_soxr(nullptr, soxr_delete)
{
    if (input_rate == output_rate)
        return;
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
    if (!d_soxr)
        out.push(samples, count);
    else if (count > 0)
        convert(samples, count, out);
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

#include "buffered_block.h"
#include "kernels/common/checks.h"
#include "ports.h"

#include <gnuradio/cardiosep/resampler.h>

#include <mutex>
#include <soxr.h>

namespace gr::cardiosep {

namespace {

class resampler_impl : public resampler, public buffered_block
{
public:
    resampler_impl(double input_rate, double output_rate)
        : gr::block("resampler", ports::audio(), ports::audio()),
          buffered_block(output_rate / input_rate),
          d_input_rate(kernels::in_range("input_rate", input_rate, 1000, 192000)),
          d_output_rate(kernels::in_range("output_rate", output_rate, 1000, 192000))
    {
    }

private:
    void reset() override
    {
        // soxr sets up shared tables on first use.
        static std::mutex mutex;
        const std::lock_guard lock(mutex);
        // The smallest transforms that soxr allows, for the least delay.
        soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
        runtime.log2_min_dft_size = runtime.log2_large_dft_size = 8;
        const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_MQ, 0);
        soxr_error_t error = nullptr;
        d_soxr.reset(
            soxr_create(d_input_rate, d_output_rate, 1, &error, nullptr, &quality, &runtime));
        check(error);
    }

    void accept(size_t, const void* items, size_t count) override
    {
        const float* const in = static_cast<const float*>(items);
        d_valid.resize(count);
        std::transform(in, in + count, d_valid.begin(), [](float sample) {
            return kernels::is_audio(sample) ? sample : 0;
        });
        convert(d_valid.data(), count);
    }

    void finish() override { convert(nullptr, 0); }

    void convert(const float* samples, size_t count)
    {
        size_t made;
        do {
            size_t used = 0;
            check(
                soxr_process(d_soxr.get(), samples, count, &used, d_out, std::size(d_out), &made));
            emit(0, d_out, made);
            samples += used;
            count -= used;
        } while (count > 0 || made == std::size(d_out));
    }

    static void check(soxr_error_t error)
    {
        if (error)
            throw std::runtime_error(std::string("resampler: ") + error);
    }

    double d_input_rate, d_output_rate;
    std::unique_ptr<soxr, void (*)(soxr_t)> d_soxr{nullptr, soxr_delete};
    std::vector<float> d_valid;
    float d_out[4096];
};

} // namespace

resampler::sptr resampler::make(double input_rate, double output_rate)
{
    return gnuradio::make_block_sptr<resampler_impl>(input_rate, output_rate);
}

} // namespace gr::cardiosep

#include "kernels/spectra/resampler.h"
#include "buffered_block.h"
#include "kernels/spectra/residual.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/resampler.h>

#include <optional>

namespace gr::cardiosep {

namespace {

class resampler_impl : public resampler, public buffered_block
{
public:
    resampler_impl(double input_rate, double output_rate)
        : gr::block("resampler", ports::audio(), ports::audio()), d_input_rate(input_rate),
          d_output_rate(output_rate)
    {
        keep_room_upstream(ports::longest_chain_s *
                           (input_rate > 0 ? input_rate : declared::input_rate));
    }

private:
    void reset() override
    {
        d_resampler.reset();
        take_rate(d_input_rate);
        emit_tag(0, tags::rx_rate, pmt::from_double(d_output_rate));
    }

    void take_rate(double input_rate)
    {
        d_expected.set(0, tags::rx_rate, input_rate);
        if (input_rate > 0 && !d_resampler) {
            d_resampler.emplace(declared::input_rate.checked(input_rate), d_output_rate);
            set_ratio(d_output_rate / input_rate);
        }
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (const double input_rate = tags::number_in(tag, tags::rx_rate))
            take_rate(input_rate);
        else
            buffered_block::on_tag(port, tag);
    }

    void accept(size_t, const void* items, size_t count) override
    {
        if (!d_resampler)
            throw std::invalid_argument(
                "the stream does not tell its sample rate (no rx_rate tag): set input_rate");
        kernels::push_audio(static_cast<const float*>(items), count, d_valid);
        d_resampler->push(d_valid.data(), count, d_out);
        d_valid.clear();
        emit(0, d_out);
    }

    void finish() override
    {
        if (d_resampler)
            d_resampler->finish(d_out);
        emit(0, d_out);
    }

    double d_input_rate, d_output_rate;
    std::optional<kernels::resampler> d_resampler;
    kernels::fifo<float> d_valid, d_out;
};

} // namespace

resampler::sptr resampler::make(double input_rate, double output_rate)
{
    return gnuradio::make_block_sptr<resampler_impl>(declared::input_rate.checked(input_rate),
                                                     declared::output_rate.checked(output_rate));
}

} // namespace gr::cardiosep

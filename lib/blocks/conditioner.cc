#include "kernels/spectra/conditioner.h"
#include "buffered_block.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/conditioner.h>

namespace gr::cardiosep {

namespace {

class conditioner_impl : public conditioner, public buffered_block
{
public:
    explicit conditioner_impl(double sample_rate)
        : gr::block("conditioner", ports::audio(), ports::audio()), d_sample_rate(sample_rate),
          d_conditioner(sample_rate)
    {
        d_expected.set(0, tags::rx_rate, sample_rate);
        keep_room_upstream(ports::longest_chain_s * sample_rate);
    }

private:
    void reset() override { d_conditioner = kernels::conditioner(d_sample_rate); }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (const uint64_t length = tags::count_in(tag, tags::lost))
            d_conditioner.note_lost({tag.offset, length});
        tags::note_break(tag, d_conditioner);
        buffered_block::on_tag(port, tag);
    }

    void accept(size_t, const void* items, size_t count) override
    {
        const double zeros_until_s = d_conditioner.zeros().until_s();
        d_conditioner.process(
            static_cast<const float*>(items), count, d_samples.grow(count), d_flawed);
        mark(d_flawed.invalid, tags::lost);
        mark(d_flawed.clipped, tags::clipped);
        mark(d_flawed.trace, tags::not_a_sound);
        mark_zeros(zeros_until_s);
        emit(0, d_samples);
    }

    void finish() override
    {
        for (const std::string& text : d_conditioner.warnings())
            warn_of_input(text);
    }

    void mark_zeros(double until_before_s)
    {
        const kernels::leading_zeros& zeros = d_conditioner.zeros();
        if (zeros.until_s() == until_before_s)
            return;
        if (until_before_s == 0)
            emit_tag(zeros.least() - 1, tags::only_zeros, pmt::from_double(INFINITY));
        if (std::isfinite(zeros.until_s()))
            emit_tag(zeros.count(), tags::only_zeros, pmt::from_double(zeros.until_s()));
    }

    void mark(kernels::fifo<kernels::span>& runs, const pmt::pmt_t& key)
    {
        for (; !runs.empty(); runs.pop(1))
            emit_tag(runs[0].first, key, pmt::from_uint64(runs[0].length));
    }

    double d_sample_rate;
    kernels::conditioner d_conditioner;
    kernels::fifo<float> d_samples;
    kernels::flawed_runs d_flawed;
};

} // namespace

conditioner::sptr conditioner::make(double sample_rate)
{
    return gnuradio::make_block_sptr<conditioner_impl>(declared::sample_rate.checked(sample_rate));
}

} // namespace gr::cardiosep

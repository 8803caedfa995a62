#include "kernels/spectra/residual.h"
#include "buffered_block.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/residual.h>

namespace gr::cardiosep {

namespace {

class residual_impl : public residual, public buffered_block
{
public:
    explicit residual_impl(int streams)
        : gr::block("residual", ports::audio(streams, streams), ports::audio(0, streams))
    {
    }

private:
    void reset() override
    {
        d_streams.assign(connected_inputs(), {});
        expect_one_rate(0);
    }

    void expect_one_rate(double sample_rate)
    {
        for (size_t port = 0; port < d_streams.size(); port++)
            d_expected.set(port, tags::rx_rate, sample_rate);
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (const double sample_rate = tags::number_in(tag, tags::rx_rate))
            expect_one_rate(sample_rate);
        buffered_block::on_tag(port, tag);
    }

    bool is_far_ahead(size_t port) const override
    {
        return d_streams[port].size() > ports::far_ahead_samples;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        kernels::push_audio(static_cast<const float*>(items), count, d_streams[port]);
        release();
    }

    void on_input_end(size_t) override { release(); }

    void release()
    {
        const size_t whole = d_streams[0].size();
        for (size_t port = 1; port < d_streams.size(); port++)
            if (has_ended(port) && d_streams[port].size() < whole)
                d_streams[port].extend(whole - d_streams[port].size());
        const size_t ready = kernels::take_parts_away(d_streams.data(), d_streams.size(), false);
        for (size_t port = 0; port < d_streams.size(); port++) {
            emit(port, d_streams[port].data(), ready);
            d_streams[port].pop(ready);
        }
    }

    std::vector<kernels::fifo<float>> d_streams;
};

} // namespace

residual::sptr residual::make(int parts)
{
    return gnuradio::make_block_sptr<residual_impl>(declared::parts.checked(parts) + 1);
}

} // namespace gr::cardiosep

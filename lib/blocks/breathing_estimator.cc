#include "kernels/breathing/breathing_stream.h"
#include "rate_block.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/breathing_estimator.h>

#include <optional>

namespace gr::cardiosep {

namespace {

enum input_port : size_t { lung, heart };

class breathing_estimator_impl : public breathing_estimator, public rate_block
{
public:
    explicit breathing_estimator_impl(const breathing_options& options)
        : gr::block("breathing_estimator", ports::audio(1, 2), ports::audio(0, 1)),
          d_options(options)
    {
        for (const size_t port : {lung, heart})
            d_expected.set(port, tags::rx_rate, kernels::breathing_stream::sample_rate);
    }

    void set(const std::string& name, double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        d_options = changed(d_options, name, value);
        if (d_stream)
            d_stream->set_min_confidence(d_options.min_confidence);
    }

private:
    void reset() override
    {
        d_zeros = {};
        d_stream.emplace(d_options);
        d_audio = {};
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        d_zeros.note(tag);
        if (port != lung)
            return;
        tags::note_break(tag, *d_stream);
        if (const uint64_t length = tags::count_in(tag, tags::lost))
            d_stream->note_lost({tag.offset, length});
        if (const uint64_t length = tags::count_in(tag, tags::not_a_sound))
            d_stream->note_trace({tag.offset, length});
    }

    bool is_far_ahead(size_t port) const override
    {
        return d_audio[port].size() > ports::far_ahead_samples;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        d_audio[port].push(static_cast<const float*>(items), count);
        d_stream->read(
            d_audio[lung], connected_inputs() > heart ? &d_audio[heart] : nullptr, d_readings);
        publish_rates(d_readings);
    }

    void finish() override
    {
        d_stream->finish(d_audio[lung], d_readings);
        publish_rates(d_readings);
    }

    breathing_options d_options;
    std::optional<kernels::breathing_stream> d_stream;
    std::array<kernels::fifo<float>, 2> d_audio;
    std::vector<finding> d_readings;
};

} // namespace

breathing_estimator::sptr breathing_estimator::make(double min_confidence,
                                                    const std::string& method)
{
    return gnuradio::make_block_sptr<breathing_estimator_impl>(
        breathing_options{min_confidence, method});
}

} // namespace gr::cardiosep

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
    breathing_estimator_impl(double min_confidence, bool learned)
        : gr::block("breathing_estimator", ports::audio(1, 2), ports::audio(0, 1)),
          d_min_confidence(min_confidence), d_learned(learned)
    {
        for (const size_t port : {lung, heart})
            d_expected.set(port, tags::rx_rate, kernels::breathing_stream::sample_rate);
    }

    void set_min_confidence(double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        d_min_confidence = declared::min_confidence.checked(value);
        if (d_stream)
            d_stream->tracker.set_min_confidence(value);
    }

private:
    void reset() override
    {
        d_stream.emplace(d_learned, d_min_confidence);
        d_audio = {};
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port == lung)
            tags::note(tag, tags::lost, d_stream->steps.lost);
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

    double d_min_confidence;
    bool d_learned;
    std::optional<kernels::breathing_stream> d_stream;
    std::array<kernels::fifo<float>, 2> d_audio;
    kernels::fifo<kernels::finding> d_readings;
};

} // namespace

breathing_estimator::sptr breathing_estimator::make(double min_confidence,
                                                    const std::string& method)
{
    return gnuradio::make_block_sptr<breathing_estimator_impl>(
        declared::min_confidence.checked(min_confidence),
        declared::method.checked(method) == "learned");
}

} // namespace gr::cardiosep

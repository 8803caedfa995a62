#include "buffered_block.h"
#include "kernels/murmur/murmur_stream.h"
#include "messages.h"
#include "ports.h"
#include "tagged_zeros.h"

#include <gnuradio/cardiosep/murmur_detector.h>

namespace gr::cardiosep {

namespace {

using kernels::cardiac_states;
enum input_port : size_t { audio, states };

class murmur_detector_impl : public murmur_detector, public buffered_block
{
public:
    murmur_detector_impl()
        : gr::block("murmur_detector",
                    ports::of(2, {sizeof(float), sizeof(cardiac_states)}),
                    ports::none())
    {
        message_port_register_out(messages::murmur_port);
        d_expected.set(audio, tags::rx_rate, kernels::guide_sample_rate);
    }

private:
    void reset() override
    {
        d_stream.emplace();
        d_zeros = {};
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port != states)
            return;
        d_zeros.note(tag);
        tags::note(tag, tags::lost, d_stream->lost);
        tags::note(tag, tags::stream_break, d_stream->breaks);
        tags::note(tag, tags::not_a_sound, d_stream->traces);
    }

    bool is_far_ahead(size_t port) const override
    {
        return (port == audio ? d_stream->waiting_audio() : d_stream->waiting_states()) >
               ports::far_ahead_frames;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        if (port == audio)
            d_stream->push_audio(static_cast<const float*>(items), count);
        else
            d_stream->push_states(static_cast<const cardiac_states*>(items), count);
        publish_findings();
    }

    void on_input_end(size_t port) override
    {
        if (port == audio)
            d_stream->end_audio();
        else
            d_stream->end_states();
        publish_findings();
    }

    void publish_findings()
    {
        d_stream->read(d_findings);
        for (const finding& found : d_findings)
            publish(messages::murmur_port, messages::of(d_zeros.blamed(found)));
        d_findings.clear();
    }

    std::optional<kernels::murmur_stream> d_stream;
    tagged_zeros d_zeros;
    std::vector<finding> d_findings;
};

} // namespace

murmur_detector::sptr murmur_detector::make()
{
    return gnuradio::make_block_sptr<murmur_detector_impl>();
}

} // namespace gr::cardiosep

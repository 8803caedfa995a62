#include "buffered_block.h"
#include "kernels/lung_sounds/lung_stream.h"
#include "messages.h"
#include "ports.h"
#include "tagged_zeros.h"

#include <gnuradio/cardiosep/lung_sound_detector.h>

namespace gr::cardiosep {

namespace {

using kernels::guide_fft_size;
enum input_port : size_t { frames, heart_mask, noise_mask };

class lung_sound_detector_impl : public lung_sound_detector, public buffered_block
{
public:
    lung_sound_detector_impl()
        : gr::block("lung_sound_detector",
                    ports::of(2,
                              {ports::frame_size(guide_fft_size),
                               ports::mask_size(guide_fft_size),
                               ports::mask_size(guide_fft_size)}),
                    ports::none())
    {
        message_port_register_out(messages::lung_sounds_port);
        message_port_register_out(messages::added_sounds_port);
        for (const size_t port : {frames, heart_mask, noise_mask})
            d_expected.set_frames(
                port, kernels::guide_sample_rate, guide_fft_size, kernels::guide_hop);
    }

private:
    void reset() override
    {
        d_stream.emplace(connected_inputs() > noise_mask);
        d_zeros = {};
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port != frames)
            return;
        d_zeros.note(tag);
        tags::note(tag, tags::lost, d_stream->lost);
        tags::note(tag, tags::stream_break, d_stream->breaks);
        tags::note(tag, tags::not_a_sound, d_stream->traces);
        if (const uint64_t length = tags::count_in(tag, tags::stream_length))
            d_stream->set_length(length);
    }

    size_t waiting(size_t port) const
    {
        if (port == frames)
            return d_stream->waiting_frames();
        return port == heart_mask ? d_stream->waiting_heart_masks()
                                  : d_stream->waiting_noise_masks();
    }

    bool is_far_ahead(size_t port) const override
    {
        return waiting(port) > ports::far_ahead_frames;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        if (port == frames)
            d_stream->push_frames(static_cast<const kernels::bin*>(items), count);
        else if (port == heart_mask)
            d_stream->push_heart_masks(static_cast<const float*>(items), count);
        else
            d_stream->push_noise_masks(static_cast<const float*>(items), count);
        d_stream->read(d_findings);
        publish_findings();
        drop_unpaired();
    }

    void on_input_end(size_t) override { drop_unpaired(); }

    void drop_unpaired()
    {
        for (size_t port = 0; port < connected_inputs(); port++)
            if (has_ended(port) && waiting(port) == 0)
                d_stream->drop_waiting();
    }

    void finish() override
    {
        d_stream->finish(d_findings);
        publish_findings();
    }

    void publish_findings()
    {
        for (const finding& found : d_findings)
            publish(found.kind() == "lung_sound" ? messages::lung_sounds_port
                                                 : messages::added_sounds_port,
                    messages::of(d_zeros.blamed(found)));
        d_findings.clear();
    }

    std::optional<kernels::lung_stream> d_stream;
    tagged_zeros d_zeros;
    std::vector<finding> d_findings;
};

} // namespace

lung_sound_detector::sptr lung_sound_detector::make()
{
    return gnuradio::make_block_sptr<lung_sound_detector_impl>();
}

} // namespace gr::cardiosep

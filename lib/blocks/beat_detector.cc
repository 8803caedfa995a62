#include "buffered_block.h"
#include "kernels/common/checks.h"
#include "kernels/heart/beat_stream.h"
#include "messages.h"
#include "ports.h"
#include "state_screen.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/beat_detector.h>

namespace gr::cardiosep {

namespace {

using kernels::cardiac_states;

class beat_detector_impl : public beat_detector, public buffered_block
{
public:
    beat_detector_impl(double sample_rate, double min_confidence)
        : gr::block("beat_detector",
                    ports::of(1, {sizeof(cardiac_states), sizeof(float)}),
                    ports::audio(0, 1)),
          d_sample_rate(kernels::valid_sample_rate(sample_rate)),
          d_min_confidence(kernels::in_range("min_confidence", min_confidence, 0, 1)),
          d_stream(d_min_confidence)
    {
        message_port_register_out(messages::beats_port);
    }

    bool check_topology(int inputs, int outputs) override
    {
        if (outputs > 0 && inputs < 2)
            throw std::invalid_argument("beat_detector: the tagged output needs the audio input");
        return buffered_block::check_topology(inputs, outputs);
    }

private:
    struct stream {
        stream(float min_confidence) : beats(min_confidence) {}
        kernels::beat_stream beats;
        tags::spans lost{tags::lost};
        state_screen screen;
        kernels::fifo<float> audio;
        uint64_t frames = 0, released = 0;
    };

    void reset() override { d_stream = d_min_confidence; }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port == 0)
            d_stream.lost.note(tag);
        else
            emit_tag(tag.offset, tag.key, tag.value);
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        stream& s = d_stream;
        if (port == 1)
            s.audio.push(static_cast<const float*>(items), count);
        const auto* const states = static_cast<const cardiac_states*>(items);
        for (size_t t = 0; port == 0 && t < count; t++)
            s.beats.push(s.screen(states[t], s.lost.covers(s.frames++)), d_sounds);
        publish();

        const size_t ready =
            std::min<size_t>(s.audio.size(), sample_at(s.beats.settled()) - s.released);
        emit(0, s.audio.data(), ready);
        s.audio.pop(ready);
        s.released += ready;
    }

    void finish() override
    {
        d_stream.beats.finish(d_sounds);
        publish();
        emit(0, d_stream.audio);
    }

    uint64_t sample_at(double frame) const
    {
        return frame / kernels::guide_frame_rate * d_sample_rate;
    }

    void publish()
    {
        for (; !d_sounds.empty(); d_sounds.pop(1)) {
            const kernels::heart_sound& sound = d_sounds[0];
            const char* const name = sound.is_s2 ? "S2" : "S1";
            const double time_s = sound.frame / kernels::guide_frame_rate;
            message_port_pub(messages::beats_port, messages::beat(time_s, name, sound.confidence));
            // Qt's plots print the value beside the key, so it is a short one.
            const long percent = 100 * sound.confidence + 0.5;
            emit_tag(sample_at(sound.frame), pmt::intern(name), pmt::from_long(percent));
        }
    }

    double d_sample_rate;
    float d_min_confidence;
    stream d_stream;
    kernels::fifo<kernels::heart_sound> d_sounds;
};

} // namespace

beat_detector::sptr beat_detector::make(double sample_rate, double min_confidence)
{
    return gnuradio::make_block_sptr<beat_detector_impl>(sample_rate, min_confidence);
}

} // namespace gr::cardiosep

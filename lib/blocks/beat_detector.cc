#include "buffered_block.h"
#include "kernels/heart/beat_stream.h"
#include "messages.h"
#include "ports.h"
#include "stream_tags.h"
#include "tagged_zeros.h"

#include <gnuradio/cardiosep/beat_detector.h>

namespace gr::cardiosep {

namespace {

using kernels::cardiac_states;
enum input_port : size_t { states, audio };
constexpr double longest_wait_s = 9;

class beat_detector_impl : public beat_detector, public buffered_block
{
public:
    explicit beat_detector_impl(const beat_options& options)
        : gr::block("beat_detector",
                    ports::of(1, {sizeof(cardiac_states), sizeof(float)}),
                    ports::audio(0, 1)),
          d_options(options), d_sample_rate(options.sample_rate), d_beats(options.min_confidence)
    {
        message_port_register_out(messages::beats_port);
        message_port_register_out(messages::rhythm_port);
        d_expected.set(audio, tags::rx_rate, d_sample_rate);
    }

    void set(const std::string& name, double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        d_options = changed(d_options, name, value);
        d_beats.set_min_confidence(d_options.min_confidence);
    }

private:
    void reset() override
    {
        d_beats = kernels::beat_stream(d_options.min_confidence,
                                       has_audio() ? std::optional(d_sample_rate) : std::nullopt);
        d_audio.clear();
        d_zeros = {};
        d_released = d_frames = 0;
        if (!has_audio())
            emit_tag(0, tags::rx_rate, pmt::from_double(d_sample_rate));
    }

    bool has_audio() const { return connected_inputs() > audio; }
    uint64_t sample_at(double time_s) const { return time_s * d_sample_rate; }
    uint64_t settled() const { return sample_at(d_beats.settled() / kernels::guide_frame_rate); }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port == audio)
            return emit_tag(tag.offset, tag.key, tag.value);
        tags::note(tag, tags::lost, d_beats.lost);
        tags::note(tag, tags::stream_break, d_beats.breaks);
        tags::note(tag, tags::not_a_sound, d_beats.traces);
        d_zeros.note(tag);
        if (const uint64_t length = tags::count_in(tag, tags::stream_length))
            d_beats.set_length(length);
    }

    bool is_far_ahead(size_t port) const override
    {
        const double most = ports::far_ahead_samples + longest_wait_s * d_sample_rate;
        return port == audio ? d_audio.size() > most
                             : has_audio() && !has_ended(audio) &&
                                   sample_at(d_frames / kernels::guide_frame_rate) >
                                       d_released + d_audio.size() + most;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        if (port == audio) {
            d_audio.push(static_cast<const float*>(items), count);
            d_beats.push_audio(static_cast<const float*>(items), count);
        } else {
            d_beats.push_states(static_cast<const cardiac_states*>(items), count);
            d_frames += count;
        }
        release();
    }

    void on_input_end(size_t port) override
    {
        if (port == states)
            d_beats.end_states();
        else
            d_beats.end_audio();
        release();
    }

    void release()
    {
        d_beats.read(d_findings);
        if (!has_audio() && d_frames > 0)
            d_audio.extend(sample_at((d_frames - 1) / kernels::guide_frame_rate) - d_released -
                           d_audio.size());
        for (const finding& found : d_findings) {
            if (found.kind() == "beat")
                announce(found);
            else
                publish(messages::rhythm_port, messages::of(d_zeros.blamed(found)));
        }
        d_findings.clear();
        const size_t ready = d_beats.has_finished()
                                 ? d_audio.size()
                                 : std::min<size_t>(d_audio.size(), settled() - d_released);
        emit(0, d_audio.data(), ready);
        d_audio.pop(ready);
        d_released += ready;
    }

    void announce(const finding& sound)
    {
        publish(messages::beats_port, messages::of(sound));
        // Qt's plots print the value beside the key, so it is a short one.
        const long percent = 100 * sound.confidence + 0.5;
        if (const uint64_t at = sample_at(sound.time_s); at >= d_released)
            emit_tag(at, pmt::intern(std::string(sound.text("sound"))), pmt::from_long(percent));
        if (!has_audio())
            mark(sound);
    }

    void mark(const finding& sound)
    {
        const uint64_t end =
            std::min<uint64_t>(sample_at(*sound.number("end_s")), d_released + d_audio.size());
        for (uint64_t n = std::max(sample_at(*sound.number("start_s")), d_released); n < end; n++)
            d_audio[n - d_released] = sound.text("sound") == "S1" ? 1 : 0.5;
    }

    beat_options d_options;
    double d_sample_rate;
    kernels::beat_stream d_beats;
    kernels::fifo<float> d_audio;
    std::vector<finding> d_findings;
    tagged_zeros d_zeros;
    uint64_t d_released = 0, d_frames = 0;
};

} // namespace

beat_detector::sptr beat_detector::make(double sample_rate, double min_confidence)
{
    return gnuradio::make_block_sptr<beat_detector_impl>(beat_options{sample_rate, min_confidence});
}

} // namespace gr::cardiosep

#include "buffered_block.h"
#include "kernels/breathing/breathing_tracker.h"
#include "kernels/breathing/burst_meter.h"
#include "kernels/common/checks.h"
#include "kernels/spectra/stft.h"
#include "messages.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/breathing_estimator.h>

#include <optional>

namespace gr::cardiosep {

namespace {

using kernels::breath_features;

constexpr uint64_t sample_rate = 8000;
constexpr size_t hop = breath_features::hop;
enum input : size_t { lung, heart };

class breathing_estimator_impl : public breathing_estimator, public buffered_block
{
public:
    explicit breathing_estimator_impl(double min_confidence)
        : gr::block("breathing_estimator", ports::audio(1, 2), ports::audio(0, 1)),
          d_min_confidence(kernels::in_range("min_confidence", min_confidence, 0, 1))
    {
        message_port_register_out(messages::rate_port);
    }

private:
    struct stream {
        explicit stream(double min_confidence) : tracker(min_confidence) {}
        std::array<kernels::fifo<float>, 2> audio;
        kernels::burst_meter burst_meter;
        kernels::fifo<float> bursts;
        kernels::stft_analyzer stft{breath_features::fft_size, hop};
        kernels::fifo<kernels::bin> frames;
        breath_features features;
        kernels::breathing_tracker tracker;
        tags::spans lost{tags::lost};
        uint64_t frame_count = 0;
    };

    void reset() override { d_stream.emplace(d_min_confidence); }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port == lung)
            d_stream->lost.note(tag);
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        stream& s = *d_stream;
        s.audio[port].push(static_cast<const float*>(items), count);
        const auto& pulse = s.audio[connected_inputs() > 1 ? heart : lung];
        while (std::min(s.audio[lung].size(), pulse.size()) >= hop) {
            s.bursts.push(s.burst_meter.push(pulse.data(), hop));
            s.stft.push(s.audio[lung].data(), hop, s.frames);
            for (auto& samples : s.audio)
                samples.pop(hop);
            if (!s.frames.empty())
                take_frame();
            if (s.stft.length() % sample_rate == 0) {
                const kernels::breath_reading reading = s.tracker.end_second();
                publish(s.stft.length(), reading, false);
                const float shown = reading.bpm;
                for (int copy = 0; copy < ports::copies_of_a_rate; copy++)
                    emit(0, &shown, 1);
            }
        }
    }

    void take_frame()
    {
        stream& s = *d_stream;
        if (s.features.push(s.frames.data(), s.lost.covers(s.frame_count++ * hop))) {
            kernels::breath_step step = s.features.step();
            std::copy_n(s.bursts.data(), step.burst.size(), step.burst.begin());
            s.bursts.pop(step.burst.size());
            s.tracker.push(step);
        }
        s.frames.clear();
    }

    void finish() override
    {
        stream& s = *d_stream;
        publish(s.stft.length() + s.audio[lung].size(), s.tracker.overall(), true);
    }

    void publish(uint64_t position, const kernels::breath_reading& found, bool is_final)
    {
        const kernels::rate_reading reading{
            found.bpm, found.confidence, kernels::reason_for(found.verdict)};
        const double time_s = static_cast<double>(position) / sample_rate;
        message_port_pub(messages::rate_port,
                         messages::rate("breathing_rate", time_s, reading, is_final));
    }

    double d_min_confidence;
    std::optional<stream> d_stream;
};

} // namespace

breathing_estimator::sptr breathing_estimator::make(double min_confidence)
{
    return gnuradio::make_block_sptr<breathing_estimator_impl>(min_confidence);
}

} // namespace gr::cardiosep

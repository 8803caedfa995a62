#include "buffered_block.h"
#include "kernels/breathing_tracker.h"
#include "kernels/checks.h"
#include "kernels/stft.h"
#include "messages.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/breathing_estimator.h>

#include <optional>

namespace gr::cardiosep {

namespace {

using kernels::breath_features;

constexpr uint64_t sample_rate = 8000;

class breathing_estimator_impl : public breathing_estimator, public buffered_block
{
public:
    explicit breathing_estimator_impl(double min_confidence)
        : gr::block("breathing_estimator", ports::audio(), ports::audio(0, 1)),
          d_min_confidence(kernels::in_range("min_confidence", min_confidence, 0, 1))
    {
        message_port_register_out(messages::rate_port);
    }

private:
    struct stream {
        explicit stream(double min_confidence) : tracker(min_confidence) {}
        kernels::stft_analyzer stft{breath_features::fft_size, breath_features::hop};
        kernels::fifo<kernels::bin> frames;
        breath_features features;
        kernels::breathing_tracker tracker;
        tags::spans lost{tags::lost};
        uint64_t frame_count = 0;
    };

    void reset() override { d_stream.emplace(d_min_confidence); }

    void on_tag(size_t, const gr::tag_t& tag) override { d_stream->lost.note(tag); }

    void accept(size_t, const void* items, size_t count) override
    {
        const float* samples = static_cast<const float*>(items);
        while (count > 0) {
            // Cut at each whole second, so that a reading sees the same frames however they came.
            const size_t rest_of_second = sample_rate - d_stream->stft.length() % sample_rate;
            const size_t taken = std::min(count, rest_of_second);
            take(samples, taken);
            if (taken == rest_of_second) {
                const kernels::rate_reading reading =
                    publish(d_stream->tracker.end_second(), false);
                const float shown = reading.bpm;
                emit(0, &shown, 1);
            }
            samples += taken;
            count -= taken;
        }
    }

    void take(const float* samples, size_t count)
    {
        stream& s = *d_stream;
        s.stft.push(samples, count, s.frames);
        for (; !s.frames.empty(); s.frames.pop(breath_features::fft_size / 2))
            if (s.features.push(s.frames.data(),
                                s.lost.covers(s.frame_count++ * breath_features::hop)))
                s.tracker.push(s.features.step());
    }

    void finish() override { publish(d_stream->tracker.overall(), true); }

    kernels::rate_reading publish(const kernels::breath_reading& found, bool is_final)
    {
        const kernels::rate_reading reading{
            found.bpm, found.confidence, kernels::reason_for(found.verdict)};
        const double time_s = static_cast<double>(d_stream->stft.length()) / sample_rate;
        message_port_pub(messages::rate_port,
                         messages::rate("breathing_rate", time_s, reading, is_final));
        return reading;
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

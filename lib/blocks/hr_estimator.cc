#include "kernels/heart/rate_stream.h"
#include "rate_block.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/hr_estimator.h>

namespace gr::cardiosep {

namespace {

using kernels::cardiac_states;
enum input_port : size_t { frames, states };

class hr_estimator_impl : public hr_estimator, public rate_block
{
public:
    explicit hr_estimator_impl(const heart_rate_options& options)
        : gr::block("hr_estimator",
                    ports::of(1, {ports::frame_size(options.fft_size), sizeof(cardiac_states)}),
                    ports::audio(0, 1)),
          d_options(options)
    {
        d_expected.set_frames(frames, options.sample_rate, options.fft_size, options.hop);
    }

    bool check_topology(int inputs, int outputs) override
    {
        if (inputs > 1 && d_options.frame_rate() != kernels::guide_frame_rate)
            throw std::invalid_argument("hr_estimator: the guide's states need a sample_rate of "
                                        "8000 and a hop of 128");
        return buffered_block::check_topology(inputs, outputs);
    }

    void set(const std::string& name, double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        const auto options = changed(d_options, name, value);
        options.check();
        d_options = options;
        if (d_stream)
            d_stream->set_options(options);
    }

private:
    void reset() override
    {
        d_zeros = {};
        d_stream.emplace(d_options, connected_inputs() > states);
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port != frames)
            return;
        d_zeros.note(tag);
        tags::note(tag, tags::lost, d_stream->lost);
        tags::note(tag, tags::stream_break, d_stream->breaks);
        tags::note(tag, tags::not_a_sound, d_stream->traces);
        tags::note(tag, tags::clipped, d_stream->clipped);
        if (const uint64_t length = tags::count_in(tag, tags::stream_length))
            d_stream->set_length(length);
    }

    bool is_far_ahead(size_t port) const override
    {
        return (port == frames ? d_stream->waiting_frames() : d_stream->waiting_states()) >
               ports::far_ahead_frames;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        if (port == frames)
            d_stream->push_frames(static_cast<const kernels::bin*>(items), count);
        else
            d_stream->push_states(static_cast<const cardiac_states*>(items), count);
        d_stream->read(d_readings);
        publish_rates(d_readings);
    }

    void finish() override
    {
        d_stream->finish(d_readings);
        publish_rates(d_readings);
    }

    heart_rate_options d_options;
    std::optional<kernels::rate_stream> d_stream;
    std::vector<finding> d_readings;
};

} // namespace

hr_estimator::sptr hr_estimator::make(double sample_rate,
                                      int fft_size,
                                      int hop,
                                      double min_bpm,
                                      double max_bpm,
                                      double window_s,
                                      double min_confidence,
                                      double threshold,
                                      double min_periodicity)
{
    const heart_rate_options options{sample_rate,
                                     fft_size,
                                     hop,
                                     min_bpm,
                                     max_bpm,
                                     window_s,
                                     min_confidence,
                                     threshold,
                                     min_periodicity};
    options.check();
    return gnuradio::make_block_sptr<hr_estimator_impl>(options);
}

} // namespace gr::cardiosep

#include "checked_options.h"
#include "kernels/common/checks.h"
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
    hr_estimator_impl(double sample_rate,
                      const kernels::frame_grid& grid,
                      const kernels::heart_rate_options& options)
        : gr::block("hr_estimator",
                    ports::of(1, {ports::frame_size(grid.fft_size), sizeof(cardiac_states)}),
                    ports::audio(0, 1)),
          d_sample_rate(sample_rate), d_grid(grid), d_options(options)
    {
        d_expected.set_frames(frames, sample_rate, grid.fft_size, grid.hop);
    }

    bool check_topology(int inputs, int outputs) override
    {
        if (inputs > 1 && d_options.frame_rate != kernels::guide_frame_rate)
            throw std::invalid_argument("hr_estimator: the guide's states need a sample_rate of "
                                        "8000 and a hop of 128");
        return buffered_block::check_topology(inputs, outputs);
    }

    void set_min_bpm(double value) override
    {
        change([=](auto& options) { options.range.min_bpm = value; });
    }
    void set_max_bpm(double value) override
    {
        change([=](auto& options) { options.range.max_bpm = value; });
    }
    void set_window_s(double value) override
    {
        change([=](auto& options) { options.window_s = value; });
    }
    void set_min_confidence(double value) override
    {
        change([=](auto& options) { options.min_confidence = value; });
    }
    void set_threshold(double value) override
    {
        change([=](auto& options) { options.threshold = value; });
    }
    void set_min_periodicity(double value) override
    {
        change([=](auto& options) { options.min_periodicity = value; });
    }

private:
    template <typename Edit>
    void change(Edit edit)
    {
        const gr::thread::scoped_lock running(d_setlock);
        kernels::heart_rate_options options = d_options;
        edit(options);
        d_options = checked(options);
        if (d_stream)
            d_stream->set_options(options);
    }

    void reset() override
    {
        d_stream.emplace(d_sample_rate, d_grid, d_options, connected_inputs() > states);
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port != frames)
            return;
        tags::note(tag, tags::lost, d_stream->lost);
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

    double d_sample_rate;
    kernels::frame_grid d_grid;
    kernels::heart_rate_options d_options;
    std::optional<kernels::rate_stream> d_stream;
    kernels::fifo<kernels::finding> d_readings;
};

} // namespace

const kernels::heart_rate_options& checked(const kernels::heart_rate_options& options)
{
    using declared = hr_estimator::declared;
    declared::min_bpm.check(options.range.min_bpm);
    kernels::in_range(
        "max_bpm", options.range.max_bpm, options.range.min_bpm + 10, declared::max_bpm.high);
    declared::window_s.check(options.window_s);
    declared::min_confidence.check(options.min_confidence);
    declared::threshold.check(options.threshold);
    declared::min_periodicity.check(options.min_periodicity);
    return options;
}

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
    const kernels::frame_grid grid(fft_size, hop);
    const kernels::heart_rate_options options{declared::sample_rate.checked(sample_rate) / hop,
                                              window_s,
                                              {min_bpm, max_bpm},
                                              min_confidence,
                                              threshold,
                                              min_periodicity};
    return gnuradio::make_block_sptr<hr_estimator_impl>(sample_rate, grid, checked(options));
}

} // namespace gr::cardiosep

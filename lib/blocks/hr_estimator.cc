#include "buffered_block.h"
#include "kernels/common/checks.h"
#include "kernels/heart/heart_rate.h"
#include "messages.h"
#include "ports.h"
#include "state_screen.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/hr_estimator.h>

#include <volk/volk.h>

namespace gr::cardiosep {

namespace {

using kernels::cardiac_states;

class hr_estimator_impl : public hr_estimator, public buffered_block
{
public:
    hr_estimator_impl(double sample_rate,
                      const kernels::frame_grid& grid,
                      const kernels::heart_rate_options& options)
        : gr::block("hr_estimator",
                    ports::of(1, {ports::frame_size(grid.fft_size), sizeof(cardiac_states)}),
                    ports::audio(0, 1)),
          d_sample_rate(sample_rate), d_grid(grid), d_options(options), d_stream{options}
    {
        message_port_register_out(messages::rate_port);
    }

    bool check_topology(int inputs, int outputs) override
    {
        if (inputs > 1 && d_options.frame_rate != kernels::guide_frame_rate)
            throw std::invalid_argument("hr_estimator: the guide's states need a sample_rate of "
                                        "8000 and a hop of 128");
        return buffered_block::check_topology(inputs, outputs);
    }

private:
    struct stream {
        stream(const kernels::heart_rate_options& options) : rate(options) {}
        kernels::heart_rate rate;
        kernels::fifo<float> energies;
        kernels::fifo<cardiac_states> states;
        tags::spans lost{tags::lost}, clipped{tags::clipped};
        state_screen screen;
        uint64_t frames = 0, seconds = 0, length = UINT64_MAX;
    };

    void reset() override { d_stream = d_options; }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port != 0)
            return;
        d_stream.lost.note(tag);
        d_stream.clipped.note(tag);
        if (const uint64_t length = tags::count_in(tag, tags::stream_length))
            d_stream.length = length;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        if (port == 1)
            d_stream.states.push(static_cast<const cardiac_states*>(items), count);
        for (size_t t = 0; port == 0 && t < count; t++) {
            const float* const frame = static_cast<const float*>(items) + t * d_grid.fft_size;
            volk_32f_x2_dot_prod_32f(d_stream.energies.extend(1), frame, frame, d_grid.fft_size);
        }
        while (!d_stream.energies.empty() && (connected_inputs() == 1 || !d_stream.states.empty()))
            next_frame();
    }

    void next_frame()
    {
        stream& s = d_stream;
        const bool lost = s.lost.covers(s.frames), guided = !s.states.empty();
        const cardiac_states states = guided ? s.screen(s.states[0], lost) : cardiac_states{};
        s.rate.push({s.energies[0], guided ? &states : nullptr, lost, s.clipped.covers(s.frames)});
        s.energies.pop(1);
        s.states.pop(1);
        s.frames++;
        while (elapsed_s() >= s.seconds + 1) {
            const kernels::rate_reading reading = s.rate.read(true);
            publish(++s.seconds, reading, false);
            const float shown = reading.reason ? 0 : reading.bpm;
            for (int copy = 0; copy < ports::copies_of_a_rate; copy++)
                emit(0, &shown, 1);
        }
    }

    void finish() override { publish(elapsed_s(), d_stream.rate.read(false), true); }

    double elapsed_s() const
    {
        const uint64_t centre = (std::max<uint64_t>(d_stream.frames, 1) - 1) * d_grid.hop;
        return std::min(centre, d_stream.length) / d_sample_rate;
    }

    void publish(double time_s, const kernels::rate_reading& reading, bool is_final)
    {
        message_port_pub(messages::rate_port,
                         messages::rate("heart_rate", time_s, reading, is_final));
    }

    double d_sample_rate;
    kernels::frame_grid d_grid;
    kernels::heart_rate_options d_options;
    stream d_stream;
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
    const kernels::frame_grid grid(fft_size, hop);
    const kernels::heart_rate_options options{kernels::valid_sample_rate(sample_rate) / hop,
                                              window_s,
                                              {min_bpm, max_bpm},
                                              min_confidence,
                                              threshold,
                                              min_periodicity};
    return gnuradio::make_block_sptr<hr_estimator_impl>(sample_rate, grid, options);
}

} // namespace gr::cardiosep

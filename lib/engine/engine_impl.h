#pragma once

#include "frame_path.h"
#include "kernels/spectra/conditioner.h"
#include "kernels/spectra/resampler.h"
#include "summary_builder.h"

#include <cardiosep/engine.h>

namespace gr::cardiosep::kernels {

//! It joins the same kernels in the same way as the single blocks do.
class engine_impl final : public engine
{
public:
    engine_impl(double sample_rate, const engine_options& options, const host_services& host = {});

    const output& process(const float* samples, size_t count, bool last) override;
    void note_lost(uint64_t first, uint64_t count) override;
    void note_break(uint64_t first, uint64_t count) override;
    void set_limits(const rate_limits& limits) override { d_frames.set_limits(limits); }
    summary summarise() const override;

    std::vector<std::string> input_warnings() const { return d_conditioner.warnings(); }
    double separation_delay_s() const { return d_frames.delay_s(); }

    //! What the latest call returned, for a host that would rather move the sounds than copy them.
    output& latest() { return d_output; }

    // These three are at 8 kHz, for a host with methods of its own.
    //! What the latest process() left for the host to separate.
    const std::vector<float>& prepared() const { return d_prepared; }
    //! Takes what the host made of that, and adds to the output. `noise` is null if it has none.
    const output& process_parts(const float* heart, const float* noise, size_t count, bool last);
    //! The heart sound since the latest process() began.
    const std::vector<float>& analysed_heart() const { return d_analysed_heart; }

private:
    void process_piece(const float* samples, size_t count, bool reads, bool last);
    void pass_lost_on(const span& run);
    void deliver(bool last);
    void hand_out(bool last);
    const output& conclude(size_t first_new_finding);

    double d_sample_rate, d_ratio;
    bool d_host_separates, d_with_noise;
    //! Whether what lies above the analysis rate's reach is noise, and not lung sound.
    bool d_rest_is_noise;
    bool d_input_has_ended = false, d_parts_have_ended = false;
    conditioner d_conditioner;
    resampler d_down;
    std::vector<resampler> d_up;
    frame_path d_frames;
    std::vector<std::unique_ptr<reading_kernel>> d_kernels;
    reading_kernel* d_observer;
    summary_builder d_summary;
    fifo<span> d_announced;
    flawed_runs d_flawed;
    fifo<float> d_conditioned;
    uint64_t d_length = 0, d_stretch_start = 0;
    //! The whole, the heart and a second part: at 8 kHz, and at the input's rate.
    fifo<float> d_analysed[3], d_heard[3];
    std::vector<float> d_prepared, d_analysed_heart;
    output d_output;
};

} // namespace gr::cardiosep::kernels

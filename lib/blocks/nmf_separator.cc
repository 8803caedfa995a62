#include "buffered_block.h"
#include "checked_options.h"
#include "kernels/common/checks.h"
#include "lapack/lapack_backend.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/nmf_separator.h>

namespace gr::cardiosep {

namespace {

using kernels::bin;
enum input_port : size_t { frames, heart_mask, noise_mask };

class nmf_separator_impl : public nmf_separator, public buffered_block
{
public:
    explicit nmf_separator_impl(const kernels::splitter_options& options)
        : gr::block("nmf_separator",
                    ports::of(1,
                              {ports::frame_size(options.fft_size),
                               ports::mask_size(options.fft_size),
                               ports::mask_size(options.fft_size)}),
                    gr::io_signature::make(1, 3, ports::frame_size(options.fft_size))),
          d_bins(options.fft_size / 2), d_options(options)
    {
        for (const size_t port : {frames, heart_mask, noise_mask})
            d_expected.set_frames(port, options.sample_rate, options.fft_size, options.hop);
    }

    void set_iterations(int value) override
    {
        change([=](auto& options) { options.iterations = value; });
    }
    void set_sparsity(double value) override
    {
        change([=](auto& options) { options.sparsity = value; });
    }
    void set_tolerance(double value) override
    {
        change([=](auto& options) { options.tolerance = value; });
    }
    void set_cutoff_hz(double value) override
    {
        change([=](auto& options) { options.cutoff_hz = value; });
    }
    void set_heart_share(double value) override
    {
        change([=](auto& options) { options.heart_share = value; });
    }
    void set_refinement(double value) override
    {
        change([=](auto& options) { options.refinement = value; });
    }
    void set_threads(int value) override
    {
        change([=](auto& options) { options.threads = value; });
    }

private:
    template <typename Edit>
    void change(Edit edit)
    {
        const gr::thread::scoped_lock running(d_setlock);
        kernels::splitter_options options = d_options;
        edit(options);
        d_options = checked(options);
        if (d_splitter)
            d_splitter->set_options(options);
    }

    void reset() override
    {
        d_frames.clear();
        d_masks = {};
        d_splitter.emplace(d_options, connected_inputs() > heart_mask, kernels::lapack_backend());
    }

    bool is_far_ahead(size_t port) const override
    {
        const size_t waiting = port == frames ? d_frames.size() : d_masks[port - 1].size();
        return connected_inputs() > 1 && waiting > ports::far_ahead_frames * d_bins;
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        if (port == frames)
            d_frames.push(static_cast<const bin*>(items), count * d_bins);
        else
            d_masks[port - 1].push(static_cast<const float*>(items), count * d_bins);
        split(false);
    }

    void finish() override { split(true); }

    void split(bool at_end)
    {
        const auto masks = [&](size_t port) {
            return connected_inputs() > port ? &d_masks[port - 1] : nullptr;
        };
        auto& [heart, lung, noise] = d_parts;
        d_splitter->split(
            {d_frames, masks(heart_mask), masks(noise_mask)}, at_end, heart, &lung, noise);
        if (!masks(noise_mask) && connected_outputs() > 2) // nothing is taken for noise then
            noise.extend(heart.size());
        for (size_t port = 0; port < d_parts.size(); port++)
            emit(port, d_parts[port]);
    }

    size_t d_bins;
    kernels::splitter_options d_options;
    std::optional<kernels::frame_splitter> d_splitter;
    kernels::fifo<bin> d_frames;
    std::array<kernels::fifo<float>, 2> d_masks;
    std::array<kernels::fifo<bin>, 3> d_parts;
};

} // namespace

const kernels::splitter_options& checked(const kernels::splitter_options& options)
{
    using declared = nmf_separator::declared;
    kernels::frame_grid(options.fft_size, options.hop);
    declared::sample_rate.check(options.sample_rate);
    declared::components.check(options.components);
    declared::iterations.check(options.iterations);
    declared::sparsity.check(options.sparsity);
    declared::tolerance.check(options.tolerance);
    declared::window_s.check(options.window_s);
    kernels::in_range("step_s", options.step_s, declared::step_s.low, options.window_s);
    kernels::in_range(
        "cutoff_hz", options.cutoff_hz, declared::cutoff_hz.low, options.sample_rate / 2);
    declared::heart_share.check(options.heart_share);
    declared::refinement.check(options.refinement);
    declared::threads.check(options.threads);
    return options;
}

nmf_separator::sptr nmf_separator::make(double sample_rate,
                                        int fft_size,
                                        int hop,
                                        int components,
                                        int iterations,
                                        double sparsity,
                                        double tolerance,
                                        double window_s,
                                        double step_s,
                                        double cutoff_hz,
                                        double heart_share,
                                        double refinement,
                                        int threads)
{
    const kernels::splitter_options options{sample_rate,
                                            fft_size,
                                            hop,
                                            components,
                                            iterations,
                                            sparsity,
                                            tolerance,
                                            window_s,
                                            step_s,
                                            cutoff_hz,
                                            heart_share,
                                            refinement,
                                            threads};
    return gnuradio::make_block_sptr<nmf_separator_impl>(checked(options));
}

} // namespace gr::cardiosep

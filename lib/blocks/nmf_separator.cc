#include "buffered_block.h"
#include "kernels/nmf/frame_splitter.h"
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
    explicit nmf_separator_impl(const splitter_options& options)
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

    void set(const std::string& name, double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        const auto options = changed(d_options, name, value);
        options.check();
        d_options = options;
        if (d_splitter)
            d_splitter->set_options(options);
    }

private:
    void reset() override
    {
        d_frames.clear();
        d_masks = {};
        d_splitter.emplace(d_options, connected_inputs() > heart_mask, kernels::lapack_backend());
    }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        if (port == frames)
            tags::note_break(tag, *d_splitter);
        buffered_block::on_tag(port, tag);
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
    splitter_options d_options;
    std::optional<kernels::frame_splitter> d_splitter;
    kernels::fifo<bin> d_frames;
    std::array<kernels::fifo<float>, 2> d_masks;
    std::array<kernels::fifo<bin>, 3> d_parts;
};

} // namespace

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
    const splitter_options options{sample_rate,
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
    options.check();
    return gnuradio::make_block_sptr<nmf_separator_impl>(options);
}

} // namespace gr::cardiosep

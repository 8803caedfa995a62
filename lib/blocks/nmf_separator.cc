#include "buffered_block.h"
#include "kernels/common/checks.h"
#include "kernels/nmf/guided_masker.h"
#include "kernels/nmf/rolloff_masker.h"
#include "ports.h"

#include <gnuradio/cardiosep/nmf_separator.h>

#include <cmath>
#include <optional>

namespace gr::cardiosep {

namespace {

using kernels::bin;
using kernels::in_range;

constexpr double refined_hz = 1000; // above it there is too little heart sound to model

class nmf_separator_impl : public nmf_separator, public buffered_block
{
public:
    nmf_separator_impl(int fft_size,
                       const kernels::rolloff_options& options,
                       size_t refined_bins,
                       double refinement)
        : gr::block("nmf_separator",
                    ports::of(1, {ports::frame_size(fft_size), ports::mask_size(fft_size)}),
                    gr::io_signature::make(1, 2, ports::frame_size(fft_size))),
          d_bins(fft_size / 2), d_options(options), d_refined_bins(refined_bins),
          d_refinement(refinement), d_heart(d_bins), d_lung(d_bins)
    {
    }

private:
    void reset() override
    {
        d_frames.clear();
        d_guide_masks.clear();
        d_guided.reset();
        d_rolloff.reset();
        if (connected_inputs() > 1)
            d_guided.emplace(d_bins, d_refined_bins, d_refinement);
        else
            d_rolloff.emplace(d_bins, d_options);
    }

    void accept(size_t port, const void* items, size_t count) override
    {
        const auto* const frames = static_cast<const bin*>(items);
        if (port == 0)
            d_frames.push(frames, count * d_bins);
        else
            d_guide_masks.push(static_cast<const float*>(items), count * d_bins);

        if (d_guided) {
            const size_t ready = std::min(d_frames.size(), d_guide_masks.size());
            d_guided->push(d_frames.data(), d_guide_masks.data(), ready / d_bins, d_masks);
            d_guide_masks.pop(ready);
        } else {
            for (size_t t = 0; t < count; t++)
                d_rolloff->push(frames + t * d_bins, d_masks);
        }
        apply_masks();
    }

    void finish() override
    {
        if (d_rolloff)
            d_rolloff->flush(d_masks);
        apply_masks();
    }

    void apply_masks()
    {
        for (; !d_masks.empty(); d_masks.pop(d_bins), d_frames.pop(d_bins)) {
            const bin* const frame = d_frames.data();
            const float* const mask = d_masks.data();
            for (size_t f = 0; f < d_bins; f++)
                d_heart[f] = frame[f] * mask[f];
            d_heart[0].imag(frame[0].imag() * mask[d_bins - 1]); // Nyquist
            emit(0, d_heart.data(), d_bins);
            if (connected_outputs() > 1) {
                std::transform(
                    frame, frame + d_bins, d_heart.begin(), d_lung.begin(), std::minus());
                emit(1, d_lung.data(), d_bins);
            }
        }
    }

    size_t d_bins;
    kernels::rolloff_options d_options;
    size_t d_refined_bins;
    float d_refinement;
    std::optional<kernels::guided_masker> d_guided;
    std::optional<kernels::rolloff_masker> d_rolloff;
    kernels::fifo<bin> d_frames;
    kernels::fifo<float> d_guide_masks, d_masks;
    std::vector<bin> d_heart, d_lung;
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
    const kernels::frame_grid grid(fft_size, hop);
    const double frame_rate = kernels::valid_sample_rate(sample_rate) / hop;
    const auto frames_in = [&](double seconds) { return std::max(1.0, seconds * frame_rate); };
    const auto bins_up_to = [&](double hertz) {
        return size_t(hertz / sample_rate * fft_size) + 1;
    };

    kernels::rolloff_options options;
    options.rank = in_range("components", components, 2, kernels::simd::max_rank);
    options.window = std::ceil(frames_in(in_range("window_s", window_s, 1, 600)));
    options.step = frames_in(in_range("step_s", step_s, 0.05, window_s));
    options.low_bins = bins_up_to(in_range("cutoff_hz", cutoff_hz, 1, sample_rate / 2));
    options.heart_share = in_range("heart_share", heart_share, 0, 1);
    options.nmf.iterations = in_range("iterations", iterations, 1, 10000);
    options.nmf.sparsity = in_range("sparsity", sparsity, 0, 1000);
    options.nmf.tolerance = in_range("tolerance", tolerance, 0, 1);
    options.nmf.threads = in_range("threads", threads, 1, 256);
    return gnuradio::make_block_sptr<nmf_separator_impl>(
        fft_size,
        options,
        std::min(bins_up_to(refined_hz), grid.bins()),
        in_range("refinement", refinement, 0, 1));
}

} // namespace gr::cardiosep

#include "frame_splitter.h"

#include "kernels/common/vectorised.h"

#include <cmath>

namespace gr::cardiosep::kernels {

namespace {

constexpr double refined_hz = 1000; // above it there is too little heart sound to model

size_t bins_up_to(double hertz, const splitter_options& options)
{
    return size_t(hertz / options.sample_rate * options.fft_size) + 1;
}

rolloff_options for_rolloff(const splitter_options& options, const nmf_backend* backend)
{
    const auto frames_in = [&](double seconds) {
        return std::max(1.0, seconds * (options.sample_rate / options.hop));
    };
    return {size_t(options.components),
            size_t(std::ceil(frames_in(options.window_s))),
            size_t(frames_in(options.step_s)),
            bins_up_to(options.cutoff_hz, options),
            float(options.heart_share),
            {options.iterations,
             float(options.sparsity),
             float(options.tolerance),
             true,
             options.threads,
             backend}};
}

//! Makes the noise the same share of what the refined mask leaves, as of what the guide's left.
void follow_refinement(const float* guided, const float* refined, size_t bins, float* noise)
{
    for (size_t f = 0; f < bins; f++) {
        const float share = noise[f] / std::max(1 - guided[f], 1e-6f);
        noise[f] = (share > 0 ? std::min(share, 1.0f) : 0) * (1 - refined[f]);
    }
}

} // namespace

frame_splitter::frame_splitter(const splitter_options& options,
                               bool guided,
                               const nmf_backend& backend)
    : d_options(options), d_backend(&backend), d_bins(options.fft_size / 2)
{
    make_masker(guided);
}

void frame_splitter::make_masker(bool guided)
{
    if (guided)
        d_guided.emplace(
            d_bins, std::min(bins_up_to(refined_hz, d_options), d_bins), d_options.refinement);
    else
        d_rolloff.emplace(d_bins, for_rolloff(d_options, d_backend));
}

void frame_splitter::set_options(const splitter_options& options)
{
    d_options = options;
    if (d_guided)
        d_guided->set_blend(options.refinement);
    else
        d_rolloff->set_options(for_rolloff(options, d_backend));
}

void frame_splitter::split(
    splitter_inputs in, bool at_end, fifo<bin>& heart, fifo<bin>* lung, fifo<bin>& noise)
{
    if (d_guided) {
        size_t ready = std::min(in.frames.size(), in.heart_masks->size());
        if (in.noise_masks)
            ready = std::min(ready, in.noise_masks->size());
        const auto refine = [&](size_t first, size_t count) {
            const size_t at = first * d_bins;
            d_guided->push(in.frames.data() + at, in.heart_masks->data() + at, count, d_masks);
        };
        d_stretches.cut(ready / d_bins, refine, [&] { make_masker(true); });
        if (in.noise_masks)
            follow_refinement(
                in.heart_masks->data(), d_masks.data(), ready, in.noise_masks->data());
        in.heart_masks->pop(ready);
    } else {
        const auto factorise = [&](size_t, size_t count) {
            for (; count > 0; count--)
                d_rolloff->push(&in.frames[d_frames_seen++ * d_bins], d_masks);
        };
        d_stretches.cut(in.frames.size() / d_bins - d_frames_seen, factorise, [&] {
            d_rolloff->flush(d_masks);
            make_masker(false);
        });
        if (at_end)
            d_rolloff->flush(d_masks);
        d_frames_seen -= d_masks.size() / d_bins;
    }

    for (; !d_masks.empty(); d_masks.pop(d_bins), in.frames.pop(d_bins)) {
        bin* const rest = in.frames.data();
        const auto take = [&](const fifo<bin>& part) {
            std::transform(rest, rest + d_bins, &part[part.size() - d_bins], rest, std::minus());
        };
        apply(rest, d_masks.data(), heart.grow(d_bins));
        if (in.noise_masks) {
            apply(rest, in.noise_masks->data(), noise.grow(d_bins));
            in.noise_masks->pop(d_bins);
        }
        if (lung) {
            take(heart);
            if (in.noise_masks)
                take(noise);
            lung->push(rest, d_bins);
        }
    }
}

void frame_splitter::apply(const bin* frame, const float* mask, bin* out) const
{
    const float* const from = reinterpret_cast<const float*>(frame);
    float* const to = reinterpret_cast<float*>(out);
    vectorised([=, bins = d_bins] {
#pragma omp simd
        for (size_t f = 0; f < bins; f++) {
            to[2 * f] = from[2 * f] * mask[f];
            to[2 * f + 1] = from[2 * f + 1] * mask[f];
        }
    });
    out[0].imag(frame[0].imag() * mask[d_bins - 1]); // Nyquist
}

} // namespace gr::cardiosep::kernels

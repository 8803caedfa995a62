#include "guided_masker.h"

#include "kernels/common/denormals.h"
#include "kernels/common/vectorised.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t rank = 4;     // of each source
constexpr size_t period = 128; // frames between fits of the bases
constexpr nmf_options learning{10, 0, 0.02f, true, 1};
constexpr nmf_options fitting{3, 0, 0, false, 1};

} // namespace

guided_masker::guided_masker(size_t bins, size_t modelled, float blend)
    : d_bins(bins), d_modelled(modelled), d_blend(blend),
      d_past{{modelled, period, rank, learning}, {modelled, period, rank, learning}}
{
    d_part.rank = rank;
    d_joint.rank = 2 * rank;
}

void guided_masker::push(const bin* frames,
                         const float* guide_masks,
                         size_t count,
                         fifo<float>& masks)
{
    const flush_denormals here;
    float* mask = masks.grow(count * d_bins);
    vectorised([=] {
        std::transform(guide_masks, guide_masks + count * d_bins, mask, [](float share) {
            return share > 0 ? std::min(share, 1.0f) : 0;
        });
    });
    while (count > 0 && d_blend > 0) {
        const size_t run = std::min(count, period - d_past[0].fresh());
        for (auto* values : {&d_mixture, &d_parts[0], &d_parts[1]})
            values->resize(run * d_modelled);
        vectorised([&] {
            for (size_t t = 0; t < run; t++)
                divide(frames + t * d_bins, mask + t * d_bins, t * d_modelled);
        });
        if (d_has_bases)
            refine(run, mask);
        if (d_past[0].fresh() == period) {
            const bool heart_fits = d_past[0].fit(), lung_fits = d_past[1].fit();
            d_has_bases = heart_fits && lung_fits;
        }
        frames += run * d_bins;
        mask += run * d_bins;
        count -= run;
    }
}

void guided_masker::divide(const bin* frame, const float* mask, size_t at)
{
    float *const mixture = &d_mixture[at], *const parts[] = {&d_parts[0][at], &d_parts[1][at]};
    float *const heart = d_past[0].append(), *const lung = d_past[1].append();
    magnitudes(frame, d_bins, d_modelled, mixture);
    // Each frame is fitted at a level of its own, so the input's gain cannot matter.
    const float scale = 1 / (sum_of(mixture, d_modelled) + 1e-30);
#pragma omp simd
    for (size_t f = 0; f < d_modelled; f++) {
        heart[f] = mixture[f] * mask[f];
        lung[f] = mixture[f] * (1 - mask[f]);
        mixture[f] *= scale;
        parts[0][f] = heart[f] * scale;
        parts[1][f] = lung[f] * scale;
    }
}

void guided_masker::refine(size_t count, float* masks)
{
    d_joint.bases.clear();
    d_joint.activations.resize(count * 2 * rank);
    for (size_t source = 0; source < 2; source++) {
        d_part.bases = d_past[source].model().bases;
        d_part.activations.assign(count * rank, 1);
        d_solver.solve({d_parts[source].data(), count, d_modelled}, d_part, fitting);
        d_joint.bases.insert(d_joint.bases.end(), d_part.bases.begin(), d_part.bases.end());
        for (size_t t = 0; t < count; t++)
            std::copy_n(
                &d_part.activations[t * rank], rank, &d_joint.activations[(2 * t + source) * rank]);
    }
    d_solver.solve({d_mixture.data(), count, d_modelled}, d_joint, fitting);

    vectorised([&, bins = d_modelled, blend = d_blend] {
        for (size_t t = 0; t < count; t++, masks += d_bins) {
            const float *const gains = &d_joint.activations[t * 2 * rank], *const bases =
                                                                               d_joint.bases.data();
#pragma omp simd
            for (size_t f = 0; f < bins; f++) {
                float heart = 0, lung = 0;
                for (size_t k = 0; k < rank; k++) {
                    heart += gains[k] * bases[k * bins + f];
                    lung += gains[rank + k] * bases[(rank + k) * bins + f];
                }
                masks[f] += blend * (wiener_share(heart, lung) - masks[f]);
            }
        }
    });
}

} // namespace gr::cardiosep::kernels

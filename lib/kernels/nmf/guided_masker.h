#pragma once

#include "kernels/spectra/stft.h"
#include "sliding_nmf.h"

namespace gr::cardiosep::kernels {

/*!
 * Refines a guide's heart mask with NMF, and adds no delay. Heart and lung bases are learned from
 * the masked past; each new frame is fitted to both at once, and its Wiener mask is blended in.
 */
class guided_masker
{
public:
    //! Only the lowest `modelled` of a frame's `bins` are refined. `blend` is NMF's share.
    guided_masker(size_t bins, size_t modelled, float blend);

    void set_blend(float blend) { d_blend = blend; }

    //! Appends a mask for each frame.
    void push(const bin* frames, const float* guide_masks, size_t count, fifo<float>& masks);

private:
    //! Into its heart and lung parts, at that place among the frames to refine.
    void divide(const bin* frame, const float* mask, size_t at);
    void refine(size_t count, float* masks);

    size_t d_bins, d_modelled;
    float d_blend;
    bool d_has_bases = false;
    sliding_nmf d_past[2];
    std::vector<float> d_mixture, d_parts[2];
    factors d_part, d_joint;
    nmf_solver d_solver;
};

} // namespace gr::cardiosep::kernels

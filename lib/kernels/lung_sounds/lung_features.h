#pragma once

#include "kernels/guide/guide_model.h"
#include "kernels/spectra/stft.h"
#include "lung_frame.h"

namespace gr::cardiosep::kernels {

//! The tone that stands out most in a frame.
struct frame_tone {
    float hertz = 0, weight = 0;
};
using step_tones = std::array<frame_tone, step_frames>;

//! A step's frames and their masks, with guide_bins values in each.
struct masked_frames {
    const bin* frames;
    const float *heart_masks, *noise_masks;  //!< the second may be null
    std::array<bool, step_frames> is_spoilt; //!< such a frame counts as silent
};

//! Makes the lung frames of a stream. The sound's gain makes no difference.
class lung_features
{
public:
    //! Returns how many of the frames were not silent.
    size_t compute(const masked_frames& given, lung_step& step, step_tones& tones);

private:
    using by_bin = std::array<float, guide_bins>;
    struct spectrum;

    void follow_level(double total, spectrum& now);
    void compare(spectrum& now);
    void whiten(const spectrum& now, float (&parts)[2][guide_bins]);
    static void scale(const bin* frame, spectrum& now);
    static void find_peaks(spectrum& now);
    static void write_tones(const spectrum& now, lung_frame& features);
    static frame_tone tone_of(const spectrum& now);

    uint64_t d_frames = 0;
    double d_log_total = 0; // the mean
    alignas(64) by_bin d_mean_level{}, d_whitening{};
    by_bin d_phase_real{}, d_phase_imaginary{}, d_advance_real{}, d_advance_imaginary{};
};

} // namespace gr::cardiosep::kernels

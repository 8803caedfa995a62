#pragma once

#include "kernels/common/simd.h"
#include "kernels/guide/guide_model.h"
#include "kernels/spectra/stft.h"

#include <array>

namespace gr::cardiosep::kernels {

//! What the lung sound network hears of one of the guide's frames. All zero where it is silent.
struct lung_frame {
    static constexpr size_t rows = 64, planes = 6, moments = 8, bands = 8;

    //! For wheezes, by frequency: the level against its own past, against its neighbours and
    //! against the whole; how steady the phase is; and the masks of the heart and of the noise.
    float tones[rows][planes];
    //! For crackles, each 2 ms: a wide band's amplitude against its mean over the frame.
    float pulses[moments][bands];
    //! Those means, against their own past.
    float levels[bands];
};

//! The tone that stands out most in a frame.
struct frame_tone {
    float hertz = 0, weight = 0;
};

//! Makes those from a stream of frames. The sound's gain makes no difference.
class lung_features
{
public:
    //! False, with nothing written, for a frame of silence. The noise mask may be null.
    bool compute(const bin* frame,
                 const float* heart_mask,
                 const float* noise_mask,
                 lung_frame& features,
                 frame_tone& tone);

private:
    using by_bin = std::array<float, guide_bins>;

    //! One frame's spectrum, scaled to the recent level.
    struct alignas(64) spectrum {
        by_bin real, imaginary;
        by_bin level, contrast, peak; // logarithms of power
    };

    bool scale(const bin* frame, spectrum& now);
    void compare(spectrum& now);
    void follow_phases(const spectrum& now);
    void write_tones(const spectrum& now,
                     const float* heart_mask,
                     const float* noise_mask,
                     lung_frame& features) const;
    void renew_whitening();
    void write_pulses(const spectrum& now, lung_frame& features) const;
    static frame_tone
    tone_of(const spectrum& now, const float* heart_mask, const float* noise_mask);

    uint64_t d_frames = 0;
    float d_share = 1;      // of the latest frame in the means
    double d_log_total = 0; // the mean
    alignas(64) by_bin d_mean_level{}, d_whitening{};
    by_bin d_phase_real{}, d_phase_imaginary{}, d_advance_real{}, d_advance_imaginary{};
};

} // namespace gr::cardiosep::kernels

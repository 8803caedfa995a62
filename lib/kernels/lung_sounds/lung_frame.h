#pragma once

#include <array>
#include <cstddef>

namespace gr::cardiosep::kernels {

//! What the lung sound network hears of one of the guide's frames. All zero where it is silent.
struct lung_frame {
    static constexpr size_t rows = 64, planes = 6, moments = 8, bands = 8;

    //! For wheezes, by frequency: the level against its own past, against its neighbours and
    //! against the whole; how steady the phase is; and the masks of the heart and of the noise.
    float tones[planes][rows];
    //! For crackles, each 2 ms: a wide band's amplitude against its mean over the frame.
    float pulses[moments][bands];
    //! Those means, against their own past.
    float levels[bands];
};

//! The frames of one step of 64 ms.
constexpr size_t step_frames = 4;
using lung_step = std::array<lung_frame, step_frames>;

} // namespace gr::cardiosep::kernels

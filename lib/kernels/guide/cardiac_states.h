#pragma once

namespace gr::cardiosep::kernels {

//! The probability of each part of the cardiac cycle in one frame. They sum to 1.
struct cardiac_states {
    float s1, systole, s2, diastole, no_heart;
};

constexpr cardiac_states nothing_heard{0, 0, 0, 0, 1};

//! The frames that the guide takes, and on which it gives masks and states.
constexpr int guide_sample_rate = 8000, guide_fft_size = 512, guide_hop = 128;
constexpr double guide_frame_rate = double(guide_sample_rate) / guide_hop;

} // namespace gr::cardiosep::kernels

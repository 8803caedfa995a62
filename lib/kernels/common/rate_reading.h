#pragma once

namespace gr::cardiosep::kernels {

struct rate_range {
    double min_bpm, max_bpm;
};

//! A rate, or the reason why there is none.
struct rate_reading {
    double bpm = 0;
    double confidence = 0;
    const char* reason = nullptr;
};

namespace reasons {
inline constexpr char too_short[] = "too short";
inline constexpr char no_heartbeat[] = "no heartbeat heard";
inline constexpr char too_noisy[] = "too noisy";
inline constexpr char clipped[] = "clipped";
inline constexpr char signal_lost[] = "signal lost";
inline constexpr char half_or_whole[] = "the rate could be half or double";
inline constexpr char beats_missed[] = "some beats may have been missed";
inline constexpr char no_breathing[] = "no regular breathing heard";
inline constexpr char breathing_stopped[] = "breathing stopped or changed";
inline constexpr char only_the_pulse[] = "it cannot be told from the pulse";
inline constexpr char out_of_range[] = "out of range";
} // namespace reasons

} // namespace gr::cardiosep::kernels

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
constexpr auto too_short = "too short";
constexpr auto no_heartbeat = "no heartbeat heard";
constexpr auto too_noisy = "too noisy";
constexpr auto clipped = "clipped";
constexpr auto signal_lost = "signal lost";
constexpr auto out_of_range = "out of range";
} // namespace reasons

} // namespace gr::cardiosep::kernels

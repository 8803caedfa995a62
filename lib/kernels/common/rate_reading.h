#pragma once

#include <cardiosep/finding.h>
#include <cardiosep/reasons.h>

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

inline finding
as_finding(const char* kind, double time_s, const rate_reading& rate, bool is_final = false)
{
    finding found(kind, time_s, rate.confidence);
    found.reason = rate.reason;
    found.is_final = is_final;
    if (!rate.reason)
        found.set("bpm", rate.bpm);
    return found;
}

} // namespace gr::cardiosep::kernels

#pragma once

#include "murmur_network.h"

#include <cardiosep/finding.h>

namespace gr::cardiosep::kernels {

inline constexpr char murmur_heard[] = "heard", murmur_not_heard[] = "not heard";

//! Null where it is only a little more likely than not.
inline const char* murmur_word(double likelihood)
{
    return likelihood >= 0.6 ? murmur_heard : likelihood < 0.5 ? murmur_not_heard : nullptr;
}

inline constexpr const char* timing_names[murmur_timings] = {"systolic", "diastolic", "both"};
//! The numbers that describe a murmur. A start or end is a share of that phase.
inline constexpr const char* murmur_measures[] = {
    "loudness_db", "pitch_hz", "systole_start", "systole_end", "diastole_start", "diastole_end"};

//! Gives the finding the murmur's timing and measures.
void describe(const typical_cycle& typical, const murmur_opinion& opinion, finding& found);

//! The noise in the bands where most murmurs are, against the louder of S1 and S2.
double masking_db(const typical_cycle& typical);

} // namespace gr::cardiosep::kernels

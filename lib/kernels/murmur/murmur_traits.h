#pragma once

#include "murmur_network.h"

#include <cardiosep/finding.h>

namespace gr::cardiosep::kernels {

inline constexpr char murmur_heard[] = "heard", murmur_not_heard[] = "not heard";

//! In much noise, any lower likelihood is withheld.
constexpr double heard_through_noise = 0.9;

//! Null where it is too close to call. In a few beats, one breath can pass for a murmur.
inline const char* murmur_word(double likelihood, double cycles)
{
    const double heard_from = cycles < 5 ? INFINITY : cycles < 7 ? 0.95 : 0.6;
    return likelihood >= heard_from ? murmur_heard : likelihood < 0.5 ? murmur_not_heard : nullptr;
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

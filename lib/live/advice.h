#pragma once

#include "results/record.h"

//! What to tell the user of a stream that is missing, or that has broken off.
namespace gr::cardiosep::live_stream {

inline constexpr char nothing_arrives[] =
    "Nothing arrives. Check that the stethoscope is on and on this network, its group and port, "
    "--interface, and the firewall.";
inline constexpr char keeps_restarting[] =
    "The stethoscope keeps restarting. Check its battery and its power supply.";
inline constexpr char no_audio[] = "No audio arrived.";
//! No advice comes sooner.
inline constexpr double patience_s = 2.5;

//! `stats` are the entries of a "packets" message.
std::string while_waiting(const results::record& stats,
                          const std::string& if_nothing = nothing_arrives);
//! The cause is "restart", "outage", "comeback" or "new bed".
std::string of_break(const std::string& cause, double start_s, double stretch_before_s);

} // namespace gr::cardiosep::live_stream

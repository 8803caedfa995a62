#pragma once

#include "rtp.h"

#include <optional>

namespace gr::cardiosep::net {

//! The usual sample rate nearest to a measured one, if that is within the clock's error.
//! Bare PCM seems slower by the packets that it loses.
std::optional<double> usual_rate_near(double measured, bool is_bare);

/*!
 * The sample rate of a recording that `cardiosep send` plays, at whatever speed.
 *
 * RTP leaves the first timestamp to the sender, and `send` picks it so that, modulo 65536,
 * timestamp - sequence * samples = SSRC + rate. The packets stay plain RTP for every receiver.
 */
std::optional<double> rate_marked_by_send(const packet& rtp);

//! The firmware's packets, which are 8 kHz unless someone has changed it.
constexpr double device_rate = 8000, fastest_microphone = 50000;
inline bool looks_like_the_device(const packet& rtp)
{
    return rtp.type == 96 && rtp.samples == 160 && rtp.payload_size == 320;
}
//! Of a packet with two bytes a tick: its type or its sender is known, so it is no stereo G.711.
inline bool is_plainly_l16(const packet& rtp)
{
    return rate_of_rtp_type(rtp.type) > 0 || looks_like_the_device(rtp) || rate_marked_by_send(rtp);
}
//! Whether this many of the firmware's samples came faster than any microphone on a chest sends: a
//! replay.
inline bool is_plain_replay(double samples, double elapsed_s)
{
    constexpr double more_than_wifi_holds_back = 2.5 * device_rate;
    return samples > more_than_wifi_holds_back && samples > fastest_microphone * elapsed_s;
}

} // namespace gr::cardiosep::net

#pragma once

#include "encoding.h"
#include "packet.h"

namespace gr::cardiosep::net {

//! Over five times what fits an Ethernet frame.
constexpr int64_t max_rtp_samples = 4096;

//! Reads RTP (RFC 3550) that can hold audio in an encoding known here; anything else gives none.
std::optional<packet> parse_rtp(const uint8_t* data, size_t size);

//! Sets the packet's `samples`. False if it cannot be in this encoding.
bool fit_rtp(packet& rtp, const encoding& format);

//! `to - from` the short way round the 32-bit clock.
inline int64_t timestamp_distance(uint32_t from, uint32_t to)
{
    return static_cast<int32_t>(to - from);
}

//! True if two packets are near each other, and their timestamps count their samples.
bool are_rtp_neighbours(const packet& one, const packet& other);

//! The encoding in which two packets are neighbours, if there is one.
std::optional<encoding> rtp_encoding_of(packet one, packet other);

//! The sample rate that RFC 3551 gives the payload type, or 0.
double rate_of_rtp_type(uint8_t type);

} // namespace gr::cardiosep::net

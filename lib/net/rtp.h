#pragma once

#include "packet.h"

#include <optional>

namespace gr::cardiosep::net {

//! Over five times what fits an Ethernet frame.
constexpr int64_t max_rtp_samples = 4096;

//! Reads RTP (RFC 3550) that can hold mono L16 audio; anything else gives no packet.
std::optional<packet> parse_rtp(const uint8_t* data, size_t size);

inline int64_t rtp_samples(const packet& rtp)
{
    return static_cast<int64_t>(rtp.payload_size / 2);
}

inline int16_t rtp_sample(const packet& rtp, int64_t index)
{
    return static_cast<int16_t>(rtp.payload[2 * index] << 8 | rtp.payload[2 * index + 1]);
}

//! `to - from` the short way round the 32-bit clock.
inline int64_t timestamp_distance(uint32_t from, uint32_t to)
{
    return static_cast<int32_t>(to - from);
}

//! True if two packets are near each other, and their timestamps count their samples.
bool are_rtp_neighbours(const packet& one, const packet& other);

} // namespace gr::cardiosep::net

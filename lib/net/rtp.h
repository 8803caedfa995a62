#pragma once

#include "encoding.h"
#include "packet.h"

namespace gr::cardiosep::net {

//! Over five times what fits an Ethernet frame.
constexpr int64_t max_rtp_samples = 4096;

//! The payload type with which a sender says that it pauses while all is quiet (RFC 3389).
constexpr uint8_t comfort_noise = 13;

inline uint16_t read_16(const uint8_t* at)
{
    return static_cast<uint16_t>(at[0] << 8 | at[1]);
}
inline uint32_t read_32(const uint8_t* at)
{
    return uint32_t{read_16(at)} << 16 | read_16(at + 2);
}

//! Reads RTP (RFC 3550) with comfort noise, or with audio in an encoding that may be known here;
//! anything else gives none.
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

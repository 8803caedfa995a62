#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::cardiosep::net {

constexpr size_t max_datagram_size = 65535;

//! A datagram as it arrived. It does not own its bytes.
struct datagram {
    const uint8_t* data = nullptr;
    size_t size = 0;
    uint32_t address = 0; //!< the sender's, in host byte order
    uint16_t port = 0;
    double arrival_s = 0;    //!< on a monotonic clock
    bool is_control = false; //!< it came to RTCP's port, and so is no audio
};

//! An address in the high half, and a packet's source in the low one.
using sender = uint64_t;
inline sender sender_at(uint32_t address, uint32_t source)
{
    return sender{address} << 32 | source;
}
inline uint32_t address_of(sender who)
{
    return who >> 32;
}

//! The audio in a datagram. Bare PCM has no timestamp or sequence number.
struct packet {
    uint32_t source = 0; //!< tells senders at one address apart: the SSRC, or bare PCM's port
    uint32_t timestamp = 0;
    uint16_t sequence = 0;
    const uint8_t* payload = nullptr;
    size_t payload_size = 0;
    uint8_t type = 0;    //!< RTP's payload type
    int64_t samples = 0; //!< once the encoding is known
};

//! Every datagram but RTCP is counted in exactly one of the first five.
struct packet_counters {
    uint64_t received = 0;  //!< its audio was used
    uint64_t late = 0;      //!< came after its place had been filled with silence
    uint64_t duplicate = 0; //!< its audio had come before
    uint64_t invalid = 0;   //!< not audio of the expected format, or a wild timestamp
    uint64_t foreign = 0;   //!< from another sender than the one followed
    uint64_t lost = 0;      //!< packets that never came
    uint64_t restarts = 0;  //!< times the sender was taken back with a new timeline
};

//! Names the counter that a datagram belongs in.
using verdict = uint64_t packet_counters::*;

} // namespace gr::cardiosep::net

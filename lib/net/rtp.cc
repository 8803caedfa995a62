#include "rtp.h"

#include <cstdlib>

namespace gr::cardiosep::net {
namespace {

constexpr size_t fixed_header_size = 12;
constexpr size_t word_size = 4;
constexpr int static_l16_mono_type = 11;
constexpr int first_dynamic_type = 96;
constexpr int neighbourhood_packets = 16;

uint16_t read_16(const uint8_t* at)
{
    return static_cast<uint16_t>(at[0] << 8 | at[1]);
}

uint32_t read_32(const uint8_t* at)
{
    return uint32_t{read_16(at)} << 16 | read_16(at + 2);
}

} // namespace

std::optional<packet> parse_rtp(const uint8_t* data, size_t size)
{
    if (size < fixed_header_size) {
        return std::nullopt;
    }
    const int version = data[0] >> 6;
    const bool has_padding = data[0] & 0x20;
    const bool has_extension = data[0] & 0x10;
    const size_t contributors = data[0] & 0x0F;
    // The other types are other codecs, or RTCP sent to the same port.
    const int type = data[1] & 0x7F;
    if (version != 2 || (type != static_l16_mono_type && type < first_dynamic_type)) {
        return std::nullopt;
    }

    size_t header_size = fixed_header_size + word_size * contributors;
    if (has_extension) {
        if (size < header_size + word_size) {
            return std::nullopt;
        }
        header_size += word_size + word_size * read_16(data + header_size + 2);
    }
    const size_t padding = has_padding ? data[size - 1] : 0;
    if ((has_padding && padding == 0) || size <= header_size + padding) {
        return std::nullopt;
    }

    const packet rtp{read_32(data + 8),
                     read_32(data + 4),
                     read_16(data + 2),
                     data + header_size,
                     size - header_size - padding};
    if (rtp.payload_size % 2 != 0 || rtp_samples(rtp) > max_rtp_samples) {
        return std::nullopt;
    }
    return rtp;
}

bool are_rtp_neighbours(const packet& one, const packet& other)
{
    const int steps = static_cast<int16_t>(other.sequence - one.sequence);
    const packet& earlier = steps > 0 ? one : other;
    return steps != 0 && std::abs(steps) <= neighbourhood_packets &&
           timestamp_distance(one.timestamp, other.timestamp) == steps * rtp_samples(earlier);
}

} // namespace gr::cardiosep::net

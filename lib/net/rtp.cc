#include "rtp.h"

#include <cstdlib>

namespace gr::cardiosep::net {
namespace {

constexpr size_t fixed_header_size = 12;
constexpr size_t word_size = 4;
constexpr int first_dynamic_type = 96;
constexpr int neighbourhood_packets = 16;

constexpr struct static_type {
    uint8_t number;
    encoding format;
    double sample_rate;
} static_types[] = {{0, {codec::pcmu, 1}, 8000},
                    {8, {codec::pcma, 1}, 8000},
                    {10, {codec::l16, 2}, 44100},
                    {11, {codec::l16, 1}, 44100}};

const static_type* find_type(uint8_t number)
{
    for (const static_type& type : static_types)
        if (type.number == number)
            return &type;
    return nullptr;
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
    const uint8_t type = data[1] & 0x7F;
    if (version != 2 || (!find_type(type) && type != comfort_noise && type < first_dynamic_type)) {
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

    return packet{read_32(data + 8),
                  read_32(data + 4),
                  read_16(data + 2),
                  data + header_size,
                  size - header_size - padding,
                  type};
}

bool fit_rtp(packet& rtp, const encoding& format)
{
    const static_type* const type = find_type(rtp.type);
    rtp.samples = rtp.payload_size / format.frame_size();
    return rtp.type != comfort_noise && rtp.payload_size % format.frame_size() == 0 &&
           rtp.samples <= max_rtp_samples &&
           (!type ||
            (type->format.samples == format.samples && type->format.channels == format.channels));
}

bool are_rtp_neighbours(const packet& one, const packet& other)
{
    const int steps = static_cast<int16_t>(other.sequence - one.sequence);
    const packet& earlier = steps > 0 ? one : other;
    return one.type == other.type && steps != 0 && std::abs(steps) <= neighbourhood_packets &&
           timestamp_distance(one.timestamp, other.timestamp) == steps * earlier.samples;
}

std::optional<encoding> rtp_encoding_of(packet one, packet other)
{
    const auto fits = [&](const encoding& format) {
        return fit_rtp(one, format) && fit_rtp(other, format) && are_rtp_neighbours(one, other);
    };
    if (const static_type* const type = find_type(one.type))
        return fits(type->format) ? std::optional(type->format) : std::nullopt;
    // A dynamic type names no encoding, but the bytes for each tick of the timestamp tell these
    // apart.
    for (const codec samples : {codec::l16, codec::l24})
        for (const size_t channels : {1, 2})
            if (fits({samples, channels}))
                return encoding{samples, channels};
    return std::nullopt;
}

double rate_of_rtp_type(uint8_t number)
{
    const static_type* const type = find_type(number);
    return type ? type->sample_rate : 0;
}

} // namespace gr::cardiosep::net

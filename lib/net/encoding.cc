#include "encoding.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace gr::cardiosep::net {

namespace {

constexpr float full_scale = 32768;
constexpr struct {
    const char* name;
    size_t size;
} codecs[] = {
    {"l16", 2}, {"l24", 3}, {"pcmu", 1}, {"pcma", 1}, {"s16le", 2}, {"s32le", 4}, {"f32le", 4}};

// ITU-T G.711: a sign, a segment of three bits, and a step of four.
int from_mu_law(uint8_t byte)
{
    const int code = ~byte & 0xFF;
    const int size = ((2 * (code & 15) + 33) << (code >> 4 & 7)) - 33;
    return (code & 0x80 ? -4 : 4) * size;
}

int from_a_law(uint8_t byte)
{
    const int code = byte ^ 0x55, segment = code >> 4 & 7, step = 2 * (code & 15) + 1;
    const int size = segment == 0 ? step : (step + 32) << (segment - 1);
    return (code & 0x80 ? 8 : -8) * size;
}

uint32_t little_endian_32(const uint8_t* at)
{
    return at[0] | at[1] << 8 | at[2] << 16 | uint32_t{at[3]} << 24;
}

float decode_one(codec samples, const uint8_t* at, double s32_gain)
{
    switch (samples) {
    case codec::l16:
        return int16_t(at[0] << 8 | at[1]) / full_scale;
    case codec::l24:
        return (int16_t(at[0] << 8 | at[1]) + at[2] / 256.0f) / full_scale;
    case codec::pcmu:
        return from_mu_law(*at) / full_scale;
    case codec::pcma:
        return from_a_law(*at) / full_scale;
    case codec::s16le:
        return int16_t(at[1] << 8 | at[0]) / full_scale;
    case codec::s32le: {
        const double scaled = std::floor(int32_t(little_endian_32(at)) * s32_gain / 65536);
        return std::clamp<double>(scaled, INT16_MIN, INT16_MAX) / full_scale;
    }
    case codec::f32le:
        break;
    }
    const uint32_t bits = little_endian_32(at);
    float value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

} // namespace

size_t encoding::frame_size() const
{
    return codecs[size_t(samples)].size * channels;
}

bool encoding::fits_16_bits() const
{
    return channels == 1 && samples != codec::l24 && samples != codec::f32le;
}

float encoding::decode(const uint8_t* frame, double s32_gain) const
{
    float sum = decode_one(samples, frame, s32_gain);
    for (size_t channel = 1; channel < channels; channel++)
        sum += decode_one(samples, frame + channel * codecs[size_t(samples)].size, s32_gain);
    return channels == 1 ? sum : sum / channels;
}

std::optional<encoding> parse_encoding(const std::string& format, size_t channels)
{
    for (size_t i = 0; i < std::size(codecs); i++)
        if (format == codecs[i].name)
            return encoding{codec(i), channels};
    if (format != "rtp")
        throw std::invalid_argument("there is no format '" + format + "'");
    return std::nullopt;
}

int16_t to_16_bits(float sample)
{
    return std::isnan(sample)
               ? 0
               : std::lrint(std::clamp(sample * full_scale, -full_scale, full_scale - 1));
}

} // namespace gr::cardiosep::net

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace gr::cardiosep::net {

//! The first four travel in RTP, and the others bare.
enum class codec { l16, l24, pcmu, pcma, s16le, s32le, f32le };

//! How the samples of one moment, a frame, lie in a packet.
struct encoding {
    codec samples = codec::l16;
    size_t channels = 1;

    bool is_rtp() const { return samples < codec::s16le; }
    size_t frame_size() const;
    //! Whether shorts hold its audio with nothing lost.
    bool fits_16_bits() const;
    //! The mean of the channels. Integers have full scale at ±1, and floats keep their own.
    //! s32le is cut to 16 bits, after `s32_gain`.
    float decode(const uint8_t* frame, double s32_gain = 1) const;
};

//! None for "rtp", whose packets say. Throws std::invalid_argument for an unknown name.
std::optional<encoding> parse_encoding(const std::string& format, size_t channels);

int16_t to_16_bits(float sample);

} // namespace gr::cardiosep::net

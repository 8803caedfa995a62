#include "pcm_unpacker.h"

#include <algorithm>
#include <cmath>

namespace gr::cardiosep::net {
namespace {

constexpr uint64_t packets_to_form_a_habit = 4;

} // namespace

pcm_unpacker::pcm_unpacker(size_t sample_size, double gain, audio_queue& output)
    : d_sample_size(sample_size), d_gain(gain), d_output(output)
{
}

verdict pcm_unpacker::place(const packet& pcm)
{
    // From a sender of whole samples, a ragged datagram is damage: it would shift every byte after
    // it.
    const bool sends_whole_samples = d_same_size_count >= packets_to_form_a_habit &&
                                     d_last_size % d_sample_size == 0 && d_bytes_in_word == 0;
    if (sends_whole_samples && pcm.payload_size % d_sample_size != 0) {
        return &packet_counters::invalid;
    }
    d_same_size_count = pcm.payload_size == d_last_size ? d_same_size_count + 1 : 1;
    d_last_size = pcm.payload_size;

    for (size_t index = 0; index < pcm.payload_size; ++index) {
        d_word |= uint32_t{pcm.payload[index]} << (8 * d_bytes_in_word);
        if (++d_bytes_in_word == d_sample_size) {
            d_output.push_sample(to_16_bits(d_word));
            d_word = 0;
            d_bytes_in_word = 0;
        }
    }
    return &packet_counters::received;
}

void pcm_unpacker::restart()
{
    d_word = 0;
    d_bytes_in_word = 0;
    d_same_size_count = 0;
}

int16_t pcm_unpacker::to_16_bits(uint32_t word) const
{
    if (d_sample_size == sizeof(int16_t)) {
        return static_cast<int16_t>(word);
    }
    const double scaled = std::floor(static_cast<int32_t>(word) * d_gain / 65536);
    return static_cast<int16_t>(std::clamp<double>(scaled, INT16_MIN, INT16_MAX));
}

} // namespace gr::cardiosep::net

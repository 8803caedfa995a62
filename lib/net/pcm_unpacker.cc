#include "pcm_unpacker.h"

namespace gr::cardiosep::net {
namespace {

constexpr uint64_t packets_to_form_a_habit = 4;

} // namespace

pcm_unpacker::pcm_unpacker(const encoding& format, double s32_gain, audio_queue& output)
    : d_format(format), d_gain(s32_gain), d_output(output), d_frame(format.frame_size())
{
}

verdict pcm_unpacker::place(const packet& pcm)
{
    // From a sender of whole samples, a ragged datagram is damage: it would shift every byte after
    // it.
    const bool sends_whole_samples = d_same_size_count >= packets_to_form_a_habit &&
                                     d_last_size % d_frame.size() == 0 && d_bytes_in_frame == 0;
    if (sends_whole_samples && pcm.payload_size % d_frame.size() != 0) {
        return &packet_counters::invalid;
    }
    d_same_size_count = pcm.payload_size == d_last_size ? d_same_size_count + 1 : 1;
    d_last_size = pcm.payload_size;

    for (size_t index = 0; index < pcm.payload_size; ++index) {
        d_frame[d_bytes_in_frame] = pcm.payload[index];
        if (++d_bytes_in_frame == d_frame.size()) {
            d_output.push_sample(d_format.decode(d_frame.data(), d_gain));
            d_bytes_in_frame = 0;
        }
    }
    return &packet_counters::received;
}

void pcm_unpacker::restart()
{
    d_bytes_in_frame = 0;
    d_same_size_count = 0;
}

} // namespace gr::cardiosep::net

#include "stream_piece.h"

namespace gr::cardiosep::net {

stream_piece::stream_piece(stream_follower& stream, size_t most, bool from_stream_start)
    : status(stream.status())
{
    constexpr const char* causes[] = {"restart", "outage", "comeback"};
    constexpr size_t step = 4096;
    if (!stream.receiver())
        return;
    audio_queue& audio = stream.receiver()->audio();
    while (!audio.empty() && samples.size() < most) {
        const size_t start = samples.size(), room = std::min(step, most - start);
        const uint64_t position = from_stream_start ? audio.samples_read() : start;
        samples.resize(start + room);
        const auto read = audio.read(&samples[start], room);
        samples.resize(start + read.samples);
        if (read.gap_length > 0)
            gaps.emplace_back(position, read.gap_length);
        while (const auto gap = audio.take_break())
            breaks.emplace_back(gap->first, gap->length, causes[size_t(gap->why)]);
    }
    waiting = status.samples - audio.samples_read();
    fits_16_bits = stream.receiver()->format().fits_16_bits();
}

} // namespace gr::cardiosep::net

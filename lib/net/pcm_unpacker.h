#pragma once

#include "audio_queue.h"
#include "packet.h"

namespace gr::cardiosep::net {

//! Turns datagrams of bare little-endian PCM into 16-bit samples. One may end inside a sample.
class pcm_unpacker
{
public:
    //! \param sample_size  2 or 4 bytes; 4-byte samples keep their top 16 bits after `gain`
    pcm_unpacker(size_t sample_size, double gain, audio_queue& output);

    verdict place(const packet& pcm);

    //! Forgets the half-read sample and the sender's habits.
    void restart();

private:
    int16_t to_16_bits(uint32_t word) const;

    const size_t d_sample_size;
    const double d_gain;
    audio_queue& d_output;
    uint32_t d_word = 0;
    size_t d_bytes_in_word = 0;
    size_t d_last_size = 0;
    uint64_t d_same_size_count = 0;
};

} // namespace gr::cardiosep::net

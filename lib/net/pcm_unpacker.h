#pragma once

#include "audio_queue.h"
#include "encoding.h"
#include "packet.h"

#include <vector>

namespace gr::cardiosep::net {

//! Turns datagrams of bare PCM into samples. One may end inside a frame.
class pcm_unpacker
{
public:
    pcm_unpacker(const encoding& format, double s32_gain, audio_queue& output);

    void set_gain(double s32_gain) { d_gain = s32_gain; }

    verdict place(const packet& pcm);

    //! Forgets the half-read sample and the sender's habits.
    void restart();

private:
    const encoding d_format;
    double d_gain;
    audio_queue& d_output;
    std::vector<uint8_t> d_frame;
    size_t d_bytes_in_frame = 0;
    size_t d_last_size = 0;
    uint64_t d_same_size_count = 0;
};

} // namespace gr::cardiosep::net

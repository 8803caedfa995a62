#pragma once

#include "stream_follower.h"

namespace gr::cardiosep::net {

//! The next audio of a stream, and how the stream stands.
struct stream_piece {
    //! Takes at most that many samples. Gaps count from the stream's start, or else the piece's.
    stream_piece(stream_follower& stream, size_t most, bool from_stream_start = true);

    std::vector<float> samples;
    std::vector<std::pair<uint64_t, uint64_t>> gaps;                 //!< start and length
    std::vector<std::tuple<uint64_t, uint64_t, const char*>> breaks; //!< likewise, and the cause
    receiver_status status;
    size_t waiting = 0; //!< the samples that did not fit
    bool fits_16_bits = false;
};

} // namespace gr::cardiosep::net

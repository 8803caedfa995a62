#pragma once

#include "encoding.h"

#include <cardiosep/receiver_options.h>

namespace gr::cardiosep::net {

//! The receiver_options, parsed.
struct receiver_settings {
    using declared = receiver_options::declared;

    std::optional<encoding> format; //!< none: RTP, in the encoding that its packets show
    double sample_rate = declared::sample_rate, reorder_s = declared::reorder_s;
    double max_gap_s = declared::max_gap_s, s32_gain = declared::s32_gain;
    std::optional<uint32_t> pinned_address;
    std::string pinned_name{};
    std::optional<uint8_t> payload_type{}; //!< none: that of the stream's first packets
    double duration_s = 0;         //!< if set, nothing is taken or counted after this much audio
    bool format_was_found = false; //!< from the first packets, and not given

    bool is_rtp() const { return !format || format->is_rtp(); }
};

} // namespace gr::cardiosep::net

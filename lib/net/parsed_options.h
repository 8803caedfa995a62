#pragma once

#include "stream_receiver.h"
#include "udp_socket.h"

namespace gr::cardiosep::net {

//! Throws std::invalid_argument if the sender is no address.
inline receiver_settings parsed(const receiver_options& options)
{
    std::optional<uint32_t> sender;
    if (!options.sender.value().empty())
        sender = parse_address(options.sender, "sender");
    return {parse_encoding(options.format, options.channels),
            options.sample_rate,
            options.reorder_s,
            options.max_gap_s,
            options.s32_gain,
            sender};
}

} // namespace gr::cardiosep::net

#pragma once

#include "receiver_settings.h"
#include "udp_socket.h"

namespace gr::cardiosep::net {

//! Throws std::invalid_argument if the sender is a mistyped address, or a name that cannot come.
inline receiver_settings parsed(const receiver_options& options)
{
    receiver_settings settings{parse_encoding(options.format, options.channels),
                               options.sample_rate,
                               options.reorder_s,
                               options.max_gap_s,
                               options.s32_gain,
                               {}};
    const std::string& only = options.sender;
    if (only.find_first_not_of("0123456789.: ") != only.npos)
        settings.pinned_name = only;
    else if (!only.empty())
        settings.pinned_address = parse_address(only, "sender");
    if (!settings.pinned_name.empty() && !settings.is_rtp())
        throw std::invalid_argument(
            "sender must be an IPv4 address, since bare PCM carries no name");
    return settings;
}

} // namespace gr::cardiosep::net

#pragma once

#include "flags.h"
#include "live/monitor.h"
#include "net/reception.h"
#include "net/stream_piece.h"

#include <cardiosep/engine.h>

#include <functional>

namespace gr::cardiosep::node {

//! One stream from the network, through the engine, to a status each second.
class listener
{
public:
    //! Throws std::invalid_argument for a wrong flag, and std::runtime_error for the network.
    listener(const flags& given, std::function<void(const results::record&)> show);

    //! Until the duration is over, or `should_stop` says so. Returns the counts of the packets.
    results::record run(const std::function<bool()>& should_stop);

private:
    size_t room() const;
    bool is_complete() const;
    //! Returns whether more audio is waiting.
    bool step(size_t most, bool last = false);
    void analyse(const net::stream_piece& piece, bool last);
    bool tell_findings();
    void tell_status();

    flags d_flags;
    std::function<void(const results::record&)> d_show;
    net::reception d_reception;
    live_stream::monitor d_monitor;
    std::unique_ptr<engine> d_engine;
    results::record d_stats;
    std::vector<finding> d_held;
    results::list d_lung_sounds; // for the next status
    uint64_t d_length = 0;
};

} // namespace gr::cardiosep::node
